import { numberIn, varintField } from "../../platform/grpc";
import { collection } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import { ignore } from "../../values/async";
import { feeRulesOf } from "../common/fees";
import type { TableLayout } from "../common/line";
import { sdk } from "../common/load";
import { callNode } from "../common/network/node";
import { hexOf } from "../common/objects";
import { within, wordIn } from "./messages";

/** Authentication adds its own guess for the signature, the fee's note and the end. */
const CYCLES = { least: 2 ** 13, ecdsa: 26_000, falcon: 98_000, note: 3500 };
const [FEE_PARAMETERS, PROTOCOL_CONFIG] = [11, 4];

/** The SDK learns the fee's token only with its first sync. This lets a store open before that, without the node. */
export const feeTokens = /* @__PURE__ */ collection<HexId>("fee-token", "chain");

async function askNode(rpcUrl: string): Promise<HexId> {
  const reply = await callNode(rpcUrl, "GetBlockHeaderByNumber", varintField(1, 0), varintField(3, 1));
  const key = sdk().Word.fromHex(wordIn(within(reply, PROTOCOL_CONFIG), 1));
  return hexOf(sdk().FungibleAsset.fromVaultKey(key, 1n).faucetId());
}

export const feeRules: TableLayout["feeRules"] = async ({ db, builder, connection }, genesis) => {
  let assetId = (await builder.feeFaucetId().then(hexOf, ignore)) ?? (await feeTokens.get({ db }, "current"));
  if (!assetId) await feeTokens.save({ db }, "current", (assetId = await askNode(connection.target.rpcUrl!)));
  return feeRulesOf(assetId, BigInt(numberIn(within(genesis, FEE_PARAMETERS), 1)), CYCLES);
};
