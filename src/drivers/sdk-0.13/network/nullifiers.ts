import { bytesField, decodeMessage, numberIn, u32Field, varint } from "../../../platform/grpc";
import { concatBytes, fromHex, fromLittleEndian } from "../../../values/bytes";
import { callNode } from "../../common/network/node";
import { digestIn } from "./digest";

const PREFIX_BITS = 16;
const PREFIXES_PER_CALL = 1000;

/** Those that were spent in blocks `from` to `to`, each with its block. The node is told only their prefixes, as in the SDK's own sync. */
export async function findSpent(
  rpcUrl: string,
  from: number,
  to: number,
  listed: Iterable<string>,
): Promise<Map<string, number>> {
  const nullifiers = new Set(listed);
  const prefixes = [
    ...new Set([...nullifiers].map((hex) => Number(fromLittleEndian(fromHex(hex.slice(-4)))))),
  ];
  const spent = new Map<string, number>();
  for (let at = 0; at < prefixes.length; at += PREFIXES_PER_CALL) {
    for (let next = from; next <= to;) {
      const page = await callNode(
        rpcUrl,
        "SyncNullifiers",
        bytesField(1, u32Field(1, next), u32Field(2, to)),
        concatBytes(varint(2 << 3), varint(PREFIX_BITS)),
        bytesField(3, ...prefixes.slice(at, at + PREFIXES_PER_CALL).map(varint)),
      );
      for (const update of page(2).map((bytes) => decodeMessage(bytes))) {
        const nullifier = digestIn(update, 1);
        if (nullifiers.has(nullifier)) spent.set(nullifier, numberIn(update, 2));
      }
      const reached = numberIn(decodeMessage(page(1)[0]), 2);
      if (reached < next) throw new Error("The node's pages of nullifiers do not advance.");
      next = reached + 1;
    }
  }
  return spent;
}
