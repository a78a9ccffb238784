import type { Executed } from "../../sdk/executed";
import { saveRecords } from "../../sdk/records";
import { takeImage } from "../../sdk/rewrite";
import { ignore, sleep, throwIfAborted } from "../../values/async";
import { messageOf, MidenError, type MidenErrorCode } from "../../values/errors";
import { toMidenError } from "../../values/wasm-errors";
import { origins } from "../notes/origins";
import type { Backend } from "../runtime/backend";
import { until } from "../runtime/until";
import {
  deliveries,
  drop,
  journal,
  readJournal,
  recoverJournal,
  type Delivery,
  type JournalEntry,
} from "./journal";

const RESEND_DELAY_MS = 300;
const RESOLVE_TIMEOUT_MS = 180_000;
const MAX_FAILED_SYNCS = 3;
/** gRPC statuses that a node gives only after turning a transaction down. */
const REFUSAL =
  /invalid request parameters|precondition failed|permission denied|accept header validation|unauthenticated;/;

function errorAbout(
  transactionId: string,
  code: MidenErrorCode,
  message: string,
  cause?: unknown,
): MidenError {
  return new MidenError(message, { code, cause, transactionId });
}

/** Journals the transaction and applies it to the store. After this, no state exists only in memory. */
async function applyFirst(
  backend: Backend,
  executed: Executed,
  notes: Delivery[],
): Promise<[JournalEntry, Uint8Array]> {
  const { store } = backend;
  const { accountId, initialCommitment, footprint, result } = executed;
  const id = footprint.transactionId;
  await recoverJournal(backend);
  if ((await store.account(accountId))?.commitment !== initialCommitment) {
    throw errorAbout(
      id,
      "TRANSACTION_REFUSED",
      "The account changed while the proof was made. Nothing was sent; try again.",
    );
  }
  const entries = await readJournal(backend);
  // The same transaction may have been sent before, and that attempt stays watched if this one is undone.
  const earlier = entries.find(({ transactionId }) => transactionId === id);
  const entry: JournalEntry = {
    ...footprint,
    state: "applying",
    accountId,
    initialCommitment,
    order: (entries.at(-1)?.order ?? 0) + 1,
    since: earlier?.since ?? null,
    createdAt: Date.now(),
    before: await takeImage(store, footprint),
    after: earlier?.after ?? null,
  };
  await saveRecords(store, [
    journal.change(id, entry),
    ...notes.map((note) => deliveries.change(note.noteId, note)),
    ...footprint.futureNoteIds.map((noteId) => origins.change(noteId, "promised")),
  ]);
  try {
    const update = await backend.store.engine.run("apply", { result, accountId });
    const applied: JournalEntry = {
      ...entry,
      state: "sending",
      since: null,
      after: await takeImage(store, footprint),
    };
    await journal.save(store, id, applied);
    return [applied, update];
  } catch (error) {
    await recoverJournal(backend).catch(ignore);
    throw toMidenError(error, "STORAGE_FAILED");
  }
}

/** Returns the chain's height, or null if it is unknown whether the node has the transaction. */
async function submit(
  backend: Backend,
  entry: JournalEntry,
  result: Uint8Array,
  proof: Uint8Array,
): Promise<number | null> {
  const send = (): Promise<number> => backend.store.engine.run("submit", { result, proof });
  try {
    return await send();
  } catch (cause) {
    if (backend.store.isSandbox) return null;
    const reason = messageOf(cause);
    // A browser may repeat a request unasked. The node then refuses the copy, and names the state it leads to.
    if (REFUSAL.test(reason) && !reason.includes(entry.finalCommitment)) {
      await drop(backend, { ...entry, since: await backend.store.height() }, true);
      const message = `The node refused the transaction, and nothing was paid: ${reason}`;
      throw errorAbout(entry.transactionId, "TRANSACTION_REFUSED", message, cause);
    }
  }
  // The same proof can commit only once, so sending it again is safe. A refusal now would prove nothing.
  await sleep(RESEND_DELAY_MS);
  return send().catch(() => null);
}

/** Watches the chain until it shows whether the node got a transaction whose reply was lost. */
async function awaitVerdict(backend: Backend, id: string): Promise<void> {
  const unknown = (cause?: unknown): MidenError =>
    errorAbout(
      id,
      "SUBMISSION_UNKNOWN",
      "The node did not confirm the transaction, which may still commit. Do not send it again: useOutbox lists it until the chain decides.",
      cause,
    );
  const { syncLoop } = backend.miden;
  const failuresBefore = syncLoop.failures;
  const verdict = await until(
    backend,
    async () => {
      const status = await backend.store.transactionStatus(id);
      if (status !== "pending") return status;
      if (syncLoop.failures >= failuresBefore + MAX_FAILED_SYNCS)
        throw syncLoop.state.getState().error ?? unknown();
      return undefined;
    },
    { timeoutMs: RESOLVE_TIMEOUT_MS, intervalMs: 500 },
    unknown,
  ).catch((cause: unknown) => {
    throw unknown(cause);
  });
  if (verdict !== "committed") {
    throw errorAbout(
      id,
      "TRANSACTION_DISCARDED",
      "The transaction did not reach the chain, and nothing was paid. Try again.",
    );
  }
}

/**
 * Journals, applies and submits a proven transaction, in that order. With the store written first, a private
 * account's new state and its notes are on disk before the node can commit them, and the SDK never syncs past a
 * transaction that it has not applied.
 */
export async function commit(
  backend: Backend,
  executed: Executed,
  proof: Uint8Array,
  notes: Delivery[],
  signal?: AbortSignal,
  onSubmit: () => void = ignore,
): Promise<{ height: number; update: Uint8Array }> {
  const id = executed.footprint.transactionId;
  const { height, update } = await backend
    .lock(
      "store",
      async () => {
        throwIfAborted(signal);
        onSubmit();
        const [entry, update] = await applyFirst(backend, executed, notes);
        backend.miden.syncLoop.hurry(true);
        const height = await submit(backend, entry, executed.result, proof);
        // The node has it, so a failure to note that down must not fail the payment. The next sync sees the commit.
        if (height !== null)
          await journal.save(backend.store, id, { ...entry, state: "accepted", since: height }).catch(ignore);
        return { height, update };
      },
      { signal },
    )
    .finally(() => backend.changes.publish("outbox").catch(ignore));
  if (height === null) await awaitVerdict(backend, id);

  return { height: height ?? backend.miden.syncLoop.state.getState().syncHeight, update };
}
