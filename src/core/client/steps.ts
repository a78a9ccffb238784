/** What the client's methods need of the rooms below. */
import type {
  AccountRef,
  ClientHost,
  Executed,
  Keystore,
  Proof,
  Prover,
  TransactionRequest,
} from "../../driver";
import { formats } from "../../drivers";
import { saveRecords } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import { ignore } from "../../values/async";
import { ANYTHING } from "../../values/effects";
import { markUnreconciled } from "../accounts/unreconciled";
import { reconcile } from "../journal/reconcile";
import { awaitUndecided } from "../journal/standing";
import { Inbox } from "../notes/inbox";
import type { Call } from "../pipeline/call";
import { commit, resubmit } from "../pipeline/commit";
import { execute } from "../pipeline/execute";
import { Guard } from "../pipeline/guard";
import { inTurnOf } from "../pipeline/pipeline";
import { prove } from "../pipeline/provers";
import type { Backend } from "../runtime/backend";
import { withKeystore } from "../signers/signer";

export async function reconcileImported(backend: Backend, id: HexId): Promise<void> {
  await saveRecords(backend.store, [markUnreconciled(id)]);
  await reconcile(backend);
}

export function withVaultKeys<T>(backend: Backend, work: (keystore?: Keystore) => Promise<T>): Promise<T> {
  return withKeystore(backend, { signer: false, vault: true }, work);
}

export function rewindInbox(backend: Backend): Promise<void> {
  return backend.part(Inbox).rewind();
}

export function executeOnly(
  backend: Backend,
  account: AccountRef,
  request: TransactionRequest,
): Promise<Executed> {
  const [accountId, bytes] = [backend.accountId(account, "accountId"), formats().toPlain("request", request)];
  return execute(backend, accountId, bytes, new Guard({ allowed: ANYTHING }), backend.signal, ignore);
}

export function proveOnly(backend: Backend, executed: Executed, prover?: Prover): Promise<Proof> {
  return prove(backend, executed, backend.signal, prover);
}

/** Applies as well, since a sync between the two steps would lock a private account. */
export function submitProven(call: Call, executed: Executed, proof: Proof): ReturnType<ClientHost["submit"]> {
  const { backend } = call;
  const submission = { executed, proof, deliveries: [] };
  // The same proof may have been submitted before.
  call.isUndecided = true;
  return inTurnOf(backend, executed.footprint.accountId, backend.signal, async () => {
    const height = await resubmit(backend, submission).finally(() => (call.isUndecided = false));
    if (height !== null) return { height };
    await awaitUndecided(backend, executed.footprint.accountId, backend.signal);
    return commit(backend, submission);
  });
}
