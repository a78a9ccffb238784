/** Which of the user's own accounts an app acts for. It is here because it must know every session's wallet. */
import type { AccountRef } from "../../driver";
import { collection } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import { ignore } from "../../values/async";
import { badField } from "../../values/errors";
import { AccountCache, isOwnAccount } from "../accounts/read";
import { act } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { sessions, walletsOf } from "./state";

/** Its ids are in hex. */
export interface ActiveAccount {
  /** The one that was selected, or else the signer's, or else the first wallet. Null if there is none. */
  accountId: string | null;
  /** The signer's account, then the wallets that this store can spend from. No faucet, contract or session is among them. */
  accountIds: string[];
}

/** `"chosen"` is the user's. `"first"` keeps a new wallet from taking the place of the one that was active by default. */
export const activeAccounts = /* @__PURE__ */ collection<HexId>(
  "active-account",
  (own, restored, { leftOut }) => (own && !leftOut.includes(own) ? own : restored),
);

async function ownWallets(backend: Backend): Promise<HexId[]> {
  const { signerAccountId } = backend.miden;
  const listed = await backend.part(AccountCache).list();
  const throwAway = new Set([...(await sessions.all(backend.store)).values()].flatMap(walletsOf));
  const wallets = signerAccountId ? [signerAccountId] : [];
  for (const { id, isFaucet } of listed) {
    if (isFaucet || throwAway.has(id) || id === signerAccountId) continue;
    const state = await backend.part(AccountCache).read(id).catch(ignore);
    if (state && !state.hasOwnStorage && (await isOwnAccount(backend, id, true))) wallets.push(id);
  }
  return wallets;
}

/** The account that the app acts for, and those that could be selected. */
export function getActiveAccount(miden: Miden): Promise<ActiveAccount> {
  return act(miden, async (backend) => {
    const [accountIds, saved] = await Promise.all([ownWallets(backend), activeAccounts.all(backend.store)]);
    const known = [saved.get("chosen"), backend.miden.signerAccountId, saved.get("first")].find(
      (id) => id && accountIds.includes(id),
    );
    const accountId = known ?? accountIds[0] ?? null;
    if (!known && accountId) await activeAccounts.save(backend.store, "first", accountId).catch(ignore);
    return { accountId, accountIds };
  });
}

/** Makes one of `accountIds` the active account, in every tab and after a reload. */
export function selectAccount(miden: Miden, accountId: AccountRef): Promise<void> {
  return act(miden, async (backend) => {
    const id = backend.accountId(accountId, "accountId");
    if (!(await ownWallets(backend)).includes(id))
      throw badField("accountId", `${id} is not one of the user's own wallets.`, "ACCOUNT_NOT_FOUND");
    await backend.lock("store", () => activeAccounts.save(backend.store, "chosen", id));
    await backend.changes.publish("active");
  });
}
