import { runForFee } from "../../sdk/simulation";
import { amountOf, totalOf, type Asset } from "../../values/assets";
import { estimateFee } from "../../values/fees";
import type { Backend } from "../runtime/backend";
import { keyHolder } from "../signers/signer";
import type { Payer } from "./plan";

/** What a request would pay. That is exact if the key is in the store, and else an estimate. */
export async function quoteFee(
  backend: Backend,
  state: Payer,
  request: () => Uint8Array,
  notes: number,
): Promise<bigint> {
  const rate = backend.store.feeRate;
  const estimate = estimateFee(rate, state.isSlowToProve, notes);
  if (rate.base === 0n || !state.account || !["store", "none"].includes(await keyHolder(backend, state)))
    return estimate;

  const execution = { accountId: state.id, request: request(), external: false };
  return backend.lock("store", () => runForFee(backend.store, execution)).catch(() => estimate);
}

/** The most of `assets` that can leave with the fee still paid. `requestFor` builds the transaction that sends them. */
export async function lessFee(
  backend: Backend,
  state: Payer,
  assets: Asset[],
  requestFor: (assets: Asset[]) => Uint8Array,
): Promise<Asset[]> {
  const { assetId, base } = backend.store.feeRate;
  if (base === 0n || amountOf(assets, assetId) === 0n) return assets;
  const token = assets.map((asset) => (asset.assetId === assetId ? { assetId, amount: 1n } : asset));
  const fee = await quoteFee(backend, state, () => requestFor(token), 1);
  return totalOf([...assets, { assetId, amount: -fee }]);
}
