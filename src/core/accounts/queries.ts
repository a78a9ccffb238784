import type { Account, AccountHeader, AccountRef } from "../../driver";
import { amountOf } from "../../values/assets";
import { act, requireOptions } from "../runtime/action";
import type { Miden } from "../runtime/miden";
import { readHolding } from "./holdings";
import { AccountCache } from "./read";

export interface BalanceOptions {
  accountId: AccountRef;
  assetId: AccountRef;
}

/** Every account in the store, sorted by id. */
export function getAccounts(miden: Miden): Promise<AccountHeader[]> {
  return act(miden, async (backend) => (await backend.part(AccountCache).list()).map(({ header }) => header));
}

/** Null if the store does not hold the account. */
export function getAccount(miden: Miden, accountId: AccountRef): Promise<Account | null> {
  return act(
    miden,
    async (backend) =>
      (await backend.part(AccountCache).read(backend.accountId(accountId, "accountId")))?.account ?? null,
  );
}

/** An account's balance of one token, in base units. Submitted transactions count. */
export function getBalance(miden: Miden, options: BalanceOptions): Promise<bigint> {
  return act(miden, async (backend) => {
    requireOptions(options);
    const assetId = backend.faucetId(options.assetId, "assetId");
    return amountOf(
      (await readHolding(backend, backend.accountId(options.accountId, "accountId"))).assets,
      assetId,
    );
  });
}
