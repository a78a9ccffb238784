import type { AccountState } from "../../sdk/accounts";
import { executeOnCopy } from "../../sdk/execute-on-copy";
import { describeExecuted, type Executed } from "../../sdk/executed";
import { markStoredNotes, runToSummary, SCRIPT_LIMIT_MS } from "../../sdk/simulation";
import type { HexId } from "../../values/account-id";
import { amountOf } from "../../values/assets";
import { throwIfAborted } from "../../values/async";
import type { Proposal } from "../../values/effects";
import { failure, messageOf } from "../../values/errors";
import { leastFee, type FeeRate } from "../../values/fees";
import { toMidenError } from "../../values/wasm-errors";
import { AccountCache } from "../accounts/read";
import type { Backend } from "../runtime/backend";
import { IdleCheck } from "../runtime/idle";
import { acquireLock, lockName } from "../runtime/locks";
import { isKeyLocal, keyHolder, lendKeys, withSigner, type KeyHolder } from "../signers/signer";
import type { Guard } from "./guard";
import { recoverJournal } from "./journal";

export async function requireUnlocked(backend: Backend, accountId: HexId): Promise<void> {
  if (!(await backend.part(AccountCache).isLocked(accountId))) return;
  throw failure(
    "ACCOUNT_LOCKED",
    `The chain has another state of ${accountId} than this store. Restore a backup or file from the device that used it last.`,
  );
}

/** The kernel takes the fee after the signature, so this spares a prompt for a transaction that must fail. */
function requireFee(rate: FeeRate, { assets }: AccountState, { simulation }: Proposal): void {
  const left =
    amountOf([...assets, ...simulation.assetsIn], rate.assetId) -
    amountOf(simulation.assetsOut, rate.assetId);
  if (left < leastFee(rate))
    throw failure(
      "INSUFFICIENT_BALANCE",
      `The account cannot pay the fee: it would have ${left} of ${rate.assetId} left, and the fee is at least ${leastFee(rate)}.`,
    );
}

/** Executes, checks and signs. The store lock is given up while the signer thinks, so that syncs and other accounts go on. */
export async function execute(
  backend: Backend,
  accountId: HexId,
  request: Uint8Array,
  guard: Guard,
  signal: AbortSignal,
  onSigner: (isWaiting: boolean) => void,
): Promise<Executed> {
  await backend.part(IdleCheck).catchUp();
  const store = lockName(backend.miden.identity.storeName, "store");
  let release = await acquireLock(store, { signal });
  let finished = false;
  let holder: KeyHolder | undefined;
  let forgetNotes: (() => Promise<void>) | undefined;
  try {
    await recoverJournal(backend);
    const account = await backend.part(AccountCache).require(accountId, "accountId");
    await requireUnlocked(backend, accountId);
    holder = await keyHolder(backend, account);
    forgetNotes = await markStoredNotes(backend.store, request);
    const lent = await lendKeys(backend, holder);
    const execution = { accountId, request, external: holder === "signer", isLent: !!lent };
    const limitMs = guard.terms.runsForeignCode ? SCRIPT_LIMIT_MS : undefined;
    const { leftToNode } = guard.terms;
    // A copy lives only under the store lock, which a signer's wait gives up. And it would not notice that the note is spent.
    const isOnCopy =
      leftToNode !== undefined &&
      isKeyLocal(holder) &&
      (await backend.store.noteStatus(leftToNode)) === "committed";
    let signed: Proposal | undefined;
    const { result, effects, noteCycles } = await withSigner(
      backend,
      (keystore) =>
        isOnCopy
          ? executeOnCopy(backend.store, execution, lent)
          : backend.store.engine.run("execute", execution, lent ?? keystore, limitMs),
      signal,
      async (ask, proposal) => {
        if (proposal) {
          guard.checkProposal((signed = proposal));
          requireFee(backend.store.feeRate, account, proposal);
        }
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
    if (effects.changesStorage && !guard.terms.allowed.changesStorage) {
      // A multisig account, for one, writes down each transaction that it authenticates. That comes after the summary.
      signed ??= await runToSummary(backend.store, { ...execution, external: true });
      effects.changesStorage = signed.effects.changesStorage || !signed.isFinal;
    }
    guard.checkOutcome(effects, noteCycles);
    throwIfAborted(signal);
    return describeExecuted(result);
  } catch (error) {
    await forgetNotes?.();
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
