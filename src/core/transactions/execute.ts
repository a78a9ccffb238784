import { describeExecuted, type Executed } from "../../sdk/executed";
import type { HexId } from "../../values/account-id";
import { throwIfAborted } from "../../values/async";
import { failure, messageOf } from "../../values/errors";
import { toMidenError } from "../../values/wasm-errors";
import { AccountCache } from "../accounts/read";
import type { Backend } from "../runtime/backend";
import { IdleCheck } from "../runtime/idle";
import { acquireLock, lockName } from "../runtime/locks";
import { keyHolder, withSigner, type KeyHolder } from "../signers/signer";
import { recoverJournal } from "./journal";

/** Executes and signs. The store lock is given up while the signer thinks, so that syncs and other accounts go on. */
export async function execute(
  backend: Backend,
  accountId: HexId,
  request: Uint8Array,
  signal: AbortSignal,
  onSigner: (isWaiting: boolean) => void,
): Promise<Executed> {
  await backend.part(IdleCheck).catchUp();
  const store = lockName(backend.miden.identity.storeName, "store");
  let release = await acquireLock(store, { signal });
  let finished = false;
  let holder: KeyHolder | undefined;
  try {
    await recoverJournal(backend);
    const account = await backend.part(AccountCache).require(accountId, "accountId");
    if ((await backend.store.account(accountId))?.isLocked) {
      throw failure(
        "ACCOUNT_LOCKED",
        `The private account ${accountId} has a newer state on chain than here. Restore a backup from the device that used it last.`,
      );
    }
    holder = await keyHolder(backend, account);
    const external = holder === "signer";
    const result = await withSigner(
      backend,
      (keystore) => backend.store.engine.run("execute", { accountId, request, external }, keystore),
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
    // A request may bring its own signatures, so a missing key shows only now, as a failure that names no cause.
    if (holder === "missing" && /error during processing of event/.test(messageOf(error))) {
      throw failure(
        "KEY_NOT_FOUND",
        `This store only watches ${accountId}. Import its file or seed to spend from it.`,
        error,
      );
    }
    throw toMidenError(error, "EXECUTION_FAILED");
  } finally {
    finished = true;
    release();
  }
}
