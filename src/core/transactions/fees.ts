import { runForFee } from "../../sdk/simulation";
import { amountOf, totalOf, type Asset } from "../../values/assets";
import { estimateFee } from "../../values/fees";
import type { Backend } from "../runtime/backend";
import { keyHolder, lendKeys } from "../signers/signer";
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
  const holder = rate.base > 0n && state.account && (await keyHolder(backend, state));
  if (!holder || holder === "signer" || holder === "missing") return estimate;
  const run = async (): Promise<bigint> => {
    const lent = await lendKeys(backend, holder);
    return runForFee(
      backend.store,
      { accountId: state.id, request: request(), external: false, isLent: !!lent },
      lent,
    );
  };
  return backend.lock("store", run).catch(() => estimate);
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
