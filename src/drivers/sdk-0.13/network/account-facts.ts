/** What the chain says of one account, without its state. */
import type { Chain } from "../../../driver";
import { bytesField, decodeMessage, numberIn, u32Field } from "../../../platform/grpc";
import type { HexId } from "../../../values/account-id";
import { fromHex } from "../../../values/bytes";
import { callNode } from "../../common/network/node";
import { digestIn } from "./digest";

function idField(field: number, id: HexId): Uint8Array {
  return bytesField(field, bytesField(1, fromHex(id)));
}

export async function chainState(rpcUrl: string, id: HexId): ReturnType<Chain["commitmentOf"]> {
  const reply = await callNode(rpcUrl, "GetAccount", idField(1, id));
  if (reply(2).length === 0) throw new Error("The node's reply has no witness.");
  const commitment = digestIn(decodeMessage(reply(2)[0]), 3);
  return {
    commitment: BigInt(commitment) === 0n ? null : commitment,
    block: numberIn(decodeMessage(reply(1)[0]), 1),
  };
}

/** The account's transactions in the blocks after `after`, each with its block, and the last block that this covers. */
export async function includedSince(
  rpcUrl: string,
  id: HexId,
  after: number,
): Promise<{ blocks: Map<string, number>; tip: number }> {
  const blocks = new Map<string, number>();
  for (let from = after; ;) {
    const page = await callNode(rpcUrl, "SyncState", u32Field(1, from), idField(2, id));
    for (const summary of page(6).map((bytes) => decodeMessage(bytes))) {
      blocks.set(digestIn(decodeMessage(summary(1)[0]), 1), numberIn(summary, 2));
    }
    const reached = numberIn(decodeMessage(page(2)[0]), 3);
    if (reached >= numberIn(page, 1)) return { blocks, tip: reached };
    if (reached <= from) throw new Error("The node's pages of transactions do not advance.");
    from = reached;
  }
}
