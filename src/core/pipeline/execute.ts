import type { AccountState, Executed, FeeRules, Outcome } from "../../driver";
import { protocol } from "../../drivers";
import { acquireLock } from "../../platform/locks";
import type { HexId } from "../../values/account-id";
import { amountOf } from "../../values/assets";
import { throwIfAborted } from "../../values/async";
import type { Proposal } from "../../values/effects";
import { failure, inShort } from "../../values/errors";
import { AccountCache } from "../accounts/read";
import { recoverJournal } from "../journal/journal";
import type { Backend } from "../runtime/backend";
import { toMidenError } from "../runtime/errors";
import { lockName } from "../runtime/locks";
import { keyHolder, lendKeys, withSigner, type KeyHolder } from "../signers/signer";
import type { Guard } from "./guard";

export async function requireUnlocked(backend: Backend, accountId: HexId): Promise<void> {
  if (!(await backend.part(AccountCache).isLocked(accountId))) return;
  throw failure(
    "ACCOUNT_LOCKED",
    `The chain has another state of ${accountId} than this store. Restore a backup or file from the device that used it last.`,
  );
}

/** The kernel takes the fee after the signature, so this spares a prompt for a transaction that must fail. */
function requireFee({ assetId, least }: FeeRules, { assets }: AccountState, { simulation }: Proposal): void {
  const left =
    amountOf([...assets, ...simulation.assetsIn], assetId) - amountOf(simulation.assetsOut, assetId);
  if (left < least)
    throw inShort(
      "Too little would be left to pay the fee.",
      failure(
        "INSUFFICIENT_BALANCE",
        `The account cannot pay the fee: it would have ${left} of ${assetId} left, and the fee is at least ${least}.`,
      ),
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
  const store = lockName(backend.miden.identity.storeName, "store");
  let release = await acquireLock(store, { signal });
  let finished = false;
  let holder: KeyHolder | undefined;
  let outcome: Outcome | undefined;
  try {
    await recoverJournal(backend);
    const account = await backend.part(AccountCache).require(accountId, "accountId");
    await requireUnlocked(backend, accountId);
    holder = await keyHolder(backend, account);

    const lent = await lendKeys(backend, holder);
    const execution = { accountId, request, external: holder === "signer", isLent: !!lent };
    const isLimited = guard.bounds.runsForeignCode;
    let signed: Proposal | undefined;
    outcome = await withSigner(
      backend,
      (keystore) => backend.executor.execute({ ...execution, isLimited }, lent ?? keystore),
      signal,
      async (ask, proposal) => {
        if (proposal) {
          guard.checkProposal((signed = proposal));
          requireFee(backend.chain.facts.fee, account, proposal);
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
    const { executed, effects, noteCycles } = outcome;
    if (effects.changesStorage && !guard.bounds.allowed.changesStorage) {
      // A multisig account, for one, writes down each transaction that it authenticates. That comes after the summary.
      signed ??= await backend.executor.simulate({ ...execution, external: true });
      effects.changesStorage = signed.effects.changesStorage || !signed.isFinal;
    }
    guard.checkOutcome(effects, noteCycles);
    throwIfAborted(signal);
    return executed;
  } catch (error) {
    await outcome?.abandon();
    // A request may bring its own signatures, so a missing key shows only now, as a failure that names no cause.
    if (holder === "missing" && protocol.says(error, "notSigned")) {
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
