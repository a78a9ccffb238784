import { describeExecuted, type Executed } from "../../sdk/executed";
import { readAccountRow } from "../../sdk/store/rows";
import type { HexId } from "../../values/account-id";
import { throwIfAborted } from "../../values/async";
import { failure } from "../../values/errors";
import { toMidenError } from "../../values/wasm-errors";
import type { Backend } from "../runtime/backend";
import { acquireLock, lockName } from "../runtime/locks";
import { connectedSigner, keyHolder, withSigner } from "../signers/signer";
import { recoverJournal } from "./journal";

/** Executes and signs. The store lock is given up while the signer thinks, so that syncs and other accounts go on. */
export async function execute(
  backend: Backend,
  accountId: HexId,
  request: Uint8Array,
  signal: AbortSignal,
  onSigner: (isWaiting: boolean) => void,
): Promise<Executed> {
  const store = lockName(backend.miden.identity.storeName, "store");
  let release = await acquireLock(store, { signal });
  let finished = false;
  try {
    await recoverJournal(backend);
    const { account } = await backend.accounts.require(accountId, "accountId");
    if ((await readAccountRow(backend.db, accountId))?.locked) {
      throw failure(
        "ACCOUNT_LOCKED",
        `The private account ${accountId} has a newer state on chain than here. Restore a backup from the device that used it last.`,
      );
    }
    const external = (await keyHolder(backend, account)) === "signer";
    if (external) connectedSigner(backend);
    const result = await withSigner(
      backend,
      (keystore) => backend.engine.run("execute", { accountId, request, external }, keystore),
      signal,
      async (ask) => {
        release();
        onSigner(true);
        try {
          return await ask();
        } finally {
          onSigner(false);
          release = await acquireLock(store);
          // The worker may have failed during the wait, and then nobody is left to release the lock.
          if (finished) release();
        }
      },
    );
    throwIfAborted(signal);
    return describeExecuted(result);
  } catch (error) {
    throw toMidenError(error, "EXECUTION_FAILED");
  } finally {
    finished = true;
    release();
  }
}
