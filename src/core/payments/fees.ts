import type { Transaction } from "../../driver";
import { amountOf, totalOf, type Asset } from "../../values/assets";
import type { Payer } from "../pipeline/plan";
import type { Backend } from "../runtime/backend";
import { keyHolder, lendKeys } from "../signers/signer";

/** What a request would pay. That is exact if the key is in the store, and else an estimate. */
export async function quoteFee(
  backend: Backend,
  state: Payer,
  transaction: Transaction,
  notes: number,
): Promise<bigint> {
  const { executor, chain } = backend;
  const estimate = chain.facts.fee.estimate(state.isSlowToProve, notes);
  const holder = chain.facts.fee.least > 0n && state.account && (await keyHolder(backend, state));
  if (!holder || holder === "signer" || holder === "missing") return estimate;
  const run = async (): Promise<bigint> => {
    const lent = await lendKeys(backend, holder);
    const { bytes: request } = await executor.build(transaction, null);
    const execution = { accountId: state.id, request, external: false, isLent: !!lent, isLimited: true };
    const { executed, abandon } = await executor.execute(execution, lent);
    await abandon();
    return executed.fee;
  };
  return backend.lock("store", run).catch(() => estimate);
}

/** The most of `assets` that can leave with the fee still paid. `sending` describes the transaction. */
export async function minusFee(
  backend: Backend,
  state: Payer,
  assets: Asset[],
  sending: (assets: Asset[]) => Transaction,
): Promise<Asset[]> {
  const { assetId, least } = backend.chain.facts.fee;
  if (least === 0n || amountOf(assets, assetId) === 0n) return assets;
  const token = assets.map((asset) => (asset.assetId === assetId ? { assetId, amount: 1n } : asset));
  const fee = await quoteFee(backend, state, sending(token), 1);
  return totalOf([...assets, { assetId, amount: -fee }]);
}
