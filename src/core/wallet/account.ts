import type { HexId } from "../../values/account-id";
import type { Backend } from "../runtime/backend";
import { tryAccountId } from "../runtime/ids";
import { readJobs } from "./jobs";

/** The account for which the signer's wallet can execute, connected or not. */
export function walletAccountOf({ miden: { signer } }: Backend): HexId | null {
  return signer?.executor && signer.execution !== "local"
    ? tryAccountId(signer.accountConfig.importAccountId)
    : null;
}

/** Whether this is that account, and the store lacks its true state. */
export async function isWalletHeld(backend: Backend, id: HexId | null): Promise<boolean> {
  return !!id && id === walletAccountOf(backend) && (await backend.ledger.head(id))?.isLocked !== false;
}

/** While the wallet is at work on the account, it alone knows the state to build on. */
export async function runsInWallet(backend: Backend, id: HexId): Promise<boolean> {
  if (id !== walletAccountOf(backend)) return false;
  if (backend.miden.signer?.execution === "wallet" || (await isWalletHeld(backend, id))) return true;
  return (await readJobs(backend)).some(({ accountId, state }) => accountId === id && state !== "dropped");
}
