/** Consuming that nobody has clicked for: auto-consume, session funding and sweeps. It may only add to the account. */
import type { WholeNote } from "../../driver";
import { protocol } from "../../drivers";
import type { HexId } from "../../values/account-id";
import { findBreach, NOTHING } from "../../values/effects";
import { failure, type MidenError } from "../../values/errors";
import { chunks, idsOf } from "../../values/lists";
import { isOutgoing, type NoteEntry } from "../notes/read";
import { setBack } from "../notes/setbacks";
import { Trials, type PassedTrials } from "../notes/trials";
import { perform } from "../pipeline/call";
import { transact } from "../pipeline/transact";
import type { Backend } from "../runtime/backend";
import { toMidenError } from "../runtime/errors";
import { notify } from "../runtime/events";
import { mayBeNotesFault } from "./faulty-notes";
import { loadInput } from "./inputs";

export interface CollectOptions {
  signal?: AbortSignal;
  /** The notes that must not share a transaction. */
  alone?: (note: NoteEntry) => boolean;
  onConsumed?: (noteIds: string[], transactionId: string) => void;
  /** Told of notes that failed and are not tried again in this call. What it throws ends the call. */
  onFailed: (error: MidenError, notes: NoteEntry[]) => Promise<void> | void;
}

/** A payment that its sender can do nothing more about: whatever makes it fail is not the note's fault. */
export function isPlainPayment({ payment, assets }: NoteEntry): boolean {
  return !!payment && payment.recallHeight === 0 && assets.length <= protocol.limits.collected.assets;
}

/** Whether a note's trial has shown that its script does nothing but add to the account. */
export function onlyAdds(noteId: string, accountId: HexId, trials: PassedTrials): boolean {
  return !!trials[noteId]?.some(
    (trial) => trial.accountId === accountId && !trial.isSetAside && !findBreach(trial.effects, NOTHING),
  );
}

/** The notes that would only add to the account. A swap offer would make it pay, and a recall or a cancellation is its owner's decision. */
export function freeAmong(notes: NoteEntry[], accountId: HexId, trials: PassedTrials): NoteEntry[] {
  return notes.filter((note) => {
    const { id, status, sender, payment, consumers, order, networkTarget } = note;
    if (status !== "committed" || order || (networkTarget && !payment)) return false;
    if (sender === accountId && isOutgoing(note, [accountId])) return false;
    if (payment) return payment.target === accountId && consumers.includes(accountId);
    return onlyAdds(id, accountId, trials);
  });
}

async function attempt(
  backend: Backend,
  accountId: HexId,
  batch: NoteEntry[],
  signal?: AbortSignal,
): Promise<string> {
  const runsForeignCode = batch.some(({ payment }) => !payment);
  const load = async (): Promise<WholeNote[]> => {
    const notes: WholeNote[] = [];
    for (const { id } of batch) notes.push(await loadInput(backend, accountId, { id, field: "notes" }));
    return notes;
  };
  if (runsForeignCode && batch.length > 1) {
    // Scripts that misbehave only together are found out here, where they hold up nothing.
    const notes = await load();
    const outcome = await backend.part(Trials).together(accountId, (attempt) => attempt(notes));
    if (typeof outcome !== "object" || findBreach(outcome, NOTHING))
      throw failure("EXECUTION_FAILED", "The notes do not go together.");
  }
  const { transactionId } = await perform(backend.miden, null, {}, (_backend, call) =>
    transact(
      call,
      accountId,
      { signal, skipSync: true },
      {
        field: "accountId",
        relay: "payments",
        terms: null,
        isBackground: batch.every(({ assets }) => assets.length === 0) && runsForeignCode,
        build: async () => ({
          transaction: { consume: await load() },
          allowed: NOTHING,
          runsForeignCode,
          inputs: batch.map(({ id, assets, sender }) => ({ id, assets, party: sender, isSwap: false })),
          maxNoteCycles: runsForeignCode ? protocol.limits.collected.cycles : undefined,
        }),
      },
    ),
  );
  return transactionId;
}

/** Payments first, and never in one transaction with a custom script. A note with many assets is slow to prove, and goes alone. */
function batchesOf(notes: NoteEntry[], alone: CollectOptions["alone"]): NoteEntry[][] {
  const most = protocol.limits.collected;
  const isSingle = (note: NoteEntry): boolean => note.assets.length > most.assets || !!alone?.(note);
  const split = (isIn: (note: NoteEntry) => boolean, size: number): NoteEntry[][] => {
    const group = notes.filter(isIn);
    const shared = group.filter((note) => !isSingle(note));
    return [...chunks(shared, size), ...chunks(group.filter(isSingle), 1)];
  };
  return [
    ...split(({ payment }) => !!payment, most.payments),
    ...split(({ payment, assets }) => !payment && assets.length > 0, most.scripts),
    ...split(({ payment, assets }) => !payment && assets.length === 0, most.scripts),
  ];
}

/** When a batch fails through a note's fault, each of its notes is tried alone. */
export async function collect(
  backend: Backend,
  accountId: HexId,
  notes: NoteEntry[],
  options: CollectOptions,
  maxBatches: number = Infinity,
): Promise<void> {
  const { signal, alone, onConsumed, onFailed } = options;
  async function run(batch: NoteEntry[]): Promise<void> {
    try {
      notify(onConsumed, idsOf(batch), await attempt(backend, accountId, batch, signal));
    } catch (cause) {
      const error = toMidenError(cause);
      if (error.code === "ABORTED") throw error;
      const isOneNotes = mayBeNotesFault(error) || error.code.startsWith("NOTE_");
      if (batch.length === 1 || !isOneNotes) return onFailed(error, batch);
      for (const note of batch) await run([note]);
    }
  }
  for (const batch of batchesOf(notes, alone).slice(0, maxBatches)) await run(batch);
}

/** For a caller that is waiting: only a failure that no stranger can have caused is thrown. Gives the others, by note id. */
export async function collectOrThrow(
  backend: Backend,
  accountId: HexId,
  notes: NoteEntry[],
): Promise<Map<string, MidenError>> {
  const failures = new Map<string, MidenError>();
  await collect(backend, accountId, notes, {
    async onFailed(error, batch) {
      const isGone = error.code.startsWith("NOTE_");
      if (!isGone && (!mayBeNotesFault(error) || batch.some(isPlainPayment))) throw error;
      for (const { id } of batch) failures.set(id, error);
      if (!isGone) await setBack(backend, accountId, idsOf(batch), "failed");
    },
  });
  return failures;
}
