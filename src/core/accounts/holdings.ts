import type { Account } from "../../driver";
import type { HexId } from "../../values/account-id";
import { totalOf, type Asset } from "../../values/assets";
import { ignore } from "../../values/async";
import type { Backend } from "../runtime/backend";
import { isWalletHeld, walletAccountOf } from "../wallet/account";
import { walletAssets, WalletView } from "../wallet/holdings";
import { changeOf, readJobs } from "../wallet/jobs";
import { saveBalance } from "./balances";
import { AccountCache } from "./read";

/** What an account has, whoever keeps its state. */
export interface Holding {
  /** Null if the store does not hold the account. */
  account: Account | null;
  assets: Asset[];
  isLocked: boolean;
  isEstimate: boolean;
}

/** Submitted transactions count. It never asks the wallet. */
export async function readHolding(backend: Backend, id: HexId): Promise<Holding> {
  const { store, ledger } = backend;
  if (await isWalletHeld(backend, id)) {
    const assets = (await walletAssets.get(store, id)) ?? [];
    return { account: null, assets, isLocked: false, isEstimate: !backend.part(WalletView).isExact };
  }
  const [state, head] = await Promise.all([backend.part(AccountCache).read(id), ledger.head(id)]);
  // A public account's state comes from the chain, a block after its wallet has submitted.
  const ahead = (id === walletAccountOf(backend) ? await readJobs(backend) : []).filter(
    (job) => job.state === "submitted" && job.commitment === head?.commitment,
  );
  const assets = state?.assets ?? [];
  if (state) await saveBalance(backend, state).catch(ignore);
  return {
    account: state?.account ?? null,
    assets: ahead.length > 0 ? totalOf([...assets, ...ahead.flatMap(changeOf)]) : assets,
    isLocked: !!head?.isLocked,
    isEstimate: false,
  };
}
