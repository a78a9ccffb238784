import type { Executed, Proof } from "../../driver";
import { protocol } from "../../drivers";
import { saveRecords, type RecordChange } from "../../platform/records";
import { backoff, ignore, sleep, throwIfAborted, withSignals } from "../../values/async";
import { MidenError } from "../../values/errors";
import { isCustom } from "../../values/provers";
import { saverOf, type Saver } from "../accounts/saver";
import { paidFees } from "../history/activity-records";
import { requireNoRival } from "../journal/attempts";
import { intents, type Intent } from "../journal/intents";
import {
  deliveries,
  journal,
  readJournal,
  recoverJournal,
  type Delivery,
  type JournalEntry,
} from "../journal/journal";
import { awaitDecision, notPaid, spentFirst, standingOf } from "../journal/standing";
import { origins } from "../notes/origins";
import type { Backend } from "../runtime/backend";
import { toMidenError } from "../runtime/errors";
import { notify } from "../runtime/events";
import { proveWith, standardProver } from "./provers";
import { setRefused } from "./refused-provers";

const FIRST_RESEND_MS = 300;
const MAX_RESEND_MS = 4000;

export interface Submission {
  executed: Executed;
  proof: Proof;
  deliveries: Delivery[];
  /** By idempotency key. */
  keyed?: [string, Intent][];
  records?: RecordChange[];
  /** Written in the last step before it is sent. */
  callsCleared?: RecordChange[];
  /** Applying runs the scripts of the notes that it made, and a stranger's script may have chosen those. */
  isLimited?: boolean;
}

/** Journals the transaction, applies it to the store and saves it. After this, no state exists only in memory. */
async function applyFirst(
  backend: Backend,
  { executed, proof, deliveries: notes, keyed = [], records = [], callsCleared = [], isLimited }: Submission,
  save?: Saver["save"],
): Promise<Uint8Array> {
  const { store, ledger, executor } = backend;
  const { initialCommitment, footprint, block } = executed;
  const { accountId, transactionId: id } = footprint;
  const keys = keyed.map(([key]) => key);
  const check = (): Promise<void> => requireNoRival(backend, id, keys, initialCommitment);
  await recoverJournal(backend);
  if (save) await check();
  if ((await ledger.head(accountId))?.commitment !== initialCommitment) {
    const message =
      "The account changed while the proof was made, so the transaction was not sent. Try again.";
    throw new MidenError(message, { code: "TRANSACTION_REFUSED", transactionId: id });
  }

  for (const noteId of footprint.inputNoteIds)
    if (["consumed", "processing"].includes((await ledger.noteStatus(noteId))!)) throw spentFirst(noteId, id);
  const entries = await readJournal(backend);
  // The same transaction may have been sent before, and that attempt stays watched if this one is undone.
  const earlier = entries.find(({ transactionId }) => transactionId === id);
  const expiries = [proof.expiresAt, ...(earlier ? [earlier.expiresAt ?? null] : [])];
  const entry: JournalEntry = {
    ...footprint,
    state: "applying",
    initialCommitment,
    order: (entries.at(-1)?.order ?? 0) + 1,
    since: earlier?.since ?? null,
    createdAt: Date.now(),
    before: await ledger.checkpoint(footprint),
    after: earlier?.after ?? null,
    executedAt: Math.min(block, earlier?.executedAt ?? block),
    expiresAt: expiries.includes(null) ? null : Math.max(...(expiries as number[])),
    idempotencyKeys: keys,
  };
  await saveRecords(store, [
    journal.change(id, entry),
    ...notes.map((note) => deliveries.change(note.noteId, note)),
    ...footprint.futureNoteIds.map((noteId) => origins.change(noteId, "promised")),
    ...keyed.map(([key, intent]) => intents.change(key, intent)),
    ...records,
    ...(executed.fee > 0n ? [paidFees.change(id, executed.fee)] : []),
  ]);

  try {
    const update = await executor.apply(executed, isLimited);
    const after = await ledger.checkpoint(footprint);
    await save?.({ accountId, footprint, check });
    await saveRecords(store, [
      journal.change(id, { ...entry, state: "sending", since: null, after }),
      ...callsCleared,
    ]);
    return update;
  } catch (error) {
    await recoverJournal(backend).catch(ignore);
    throw toMidenError(error, "STORAGE_FAILED");
  }
}

/** Sends one transaction until the node has it or the chain has decided. It can commit only once, with whichever proof. */
class Sender {
  private readonly id: string;
  private proof: Proof;
  private refusal: unknown;
  private height: number | undefined;

  constructor(
    private readonly backend: Backend,
    private readonly submission: Submission,
  ) {
    this.id = submission.executed.footprint.transactionId;
    this.proof = submission.proof;
  }

  /** `underLock` runs its work under the store lock. */
  async send(underLock: (work: () => Promise<unknown>) => Promise<unknown>): Promise<void> {
    const { store, chain } = this.backend;
    const { executed, keyed = [] } = this.submission;
    try {
      const since = (this.height = await chain.submit(executed, this.proof));
      // The node has it, so a failure to note that down must not fail the payment. The next sync sees the commit.
      await underLock(() =>
        journal.update(store, this.id, (entry) =>
          entry?.state === "sending" ? { ...entry, state: "accepted" as const, since } : entry,
        ),
      ).catch(ignore);
    } catch (error) {
      // A refusal decides nothing, since a browser may repeat a request unasked and the node then refuses the copy.
      // It only hints that sending it again will not help.
      if (!chain.facts.hasMempool || !protocol.says(error, "refused")) return;
      this.refusal = error;
      const refused = keyed.map(([key, intent]) => intents.change(key, { ...intent, wasRefused: true }));
      await saveRecords(store, refused).catch(ignore);
    }
  }

  /** Gives the chain's height once the node has the transaction. */
  async confirm(): Promise<number> {
    const { backend } = this;
    if (this.height !== undefined) return this.height;
    const decided = new AbortController();
    if (backend.chain.facts.hasMempool) this.persist(decided.signal).catch(ignore);
    const hasPaid = await awaitDecision(backend, this.id).finally(() => decided.abort());
    if (!hasPaid)
      throw await notPaid(backend, this.id, this.refusal, this.submission.executed.footprint.inputNoteIds);
    return this.height ?? backend.miden.syncLoop.state.getState().syncHeight;
  }

  /** If the node refuses the proof of an app's prover, a standard prover gets one try. */
  private async persist(decided: AbortSignal): Promise<void> {
    const { backend } = this;
    await this.resend(decided);
    const { primary, onFallback } = backend.miden.settings.provers;
    const maker = this.proof.prover ?? primary;
    if (decided.aborted || !isCustom(maker) || !protocol.says(this.refusal, "badProof")) return;
    const standard = standardProver(backend);
    if (!standard) return;
    // First, since this transaction may expire during the second proof, and so would each one after it.
    await setRefused(backend, maker.name, true);
    notify(onFallback);
    this.proof = await withSignals([decided, backend.signal], (signal) =>
      proveWith(backend, this.submission.executed, standard, signal),
    );
    this.refusal = undefined;
    await this.resend(decided);
    if (protocol.says(this.refusal, "badProof")) await setRefused(backend, maker.name, false);
  }

  private async resend(decided: AbortSignal): Promise<void> {
    const { backend } = this;
    for (let failures = 0; !this.refusal && this.height === undefined; failures++) {
      await sleep(backoff(FIRST_RESEND_MS, failures, MAX_RESEND_MS));
      if (decided.aborted || (await standingOf(backend, this.id)) !== "unconfirmed") return;
      await this.send((work) => backend.lock("store", work).finally(() => backend.changes.publish("outbox")));
    }
  }
}

/**
 * Journals, applies and submits a proven transaction, in that order. With the store written first, a private
 * account's new state and its notes are on disk before the node can commit them, and the SDK never syncs past a
 * transaction that it has not applied.
 */
export async function commit(
  backend: Backend,
  submission: Submission,
  signal?: AbortSignal,
  onSubmit: () => void = ignore,
): Promise<{ height: number; update: Uint8Array }> {
  const sender = new Sender(backend, submission);
  const applyAndSend = async (save?: Saver["save"]): Promise<Uint8Array> => {
    throwIfAborted(signal);
    onSubmit();
    const update = await applyFirst(backend, submission, save);
    await sender.send((work) => work());
    backend.miden.syncLoop.hurry(true);
    return update;
  };
  const underLock = (save?: Saver["save"]): Promise<Uint8Array> =>
    backend.lock("store", () => applyAndSend(save), { signal });
  const saver = await saverOf(backend);
  const update = await (saver?.around(underLock) ?? underLock()).finally(() =>
    backend.changes.publish("outbox").catch(ignore),
  );
  return { height: await sender.confirm(), update };
}

/** For a proof that is submitted a second time: gives the chain's height if the first time counts, and null if it did not. */
export async function resubmit(backend: Backend, submission: Submission): Promise<number | null> {
  const standing = await standingOf(backend, submission.executed.footprint.transactionId);
  if (standing === "unconfirmed") return new Sender(backend, submission).confirm();
  return standing === "pending" || standing === "committed" ? backend.ledger.height() : null;
}
