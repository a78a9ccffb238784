/** Consuming that nobody has clicked for: auto-consume, session funding and sweeps. It may only add to the account. */
import type { WholeNote } from "../../sdk/notes";
import { consumeRequest, expiryScript } from "../../sdk/requests";
import type { HexId } from "../../values/account-id";
import { findBreach, NOTHING } from "../../values/effects";
import { failure, type MidenError } from "../../values/errors";
import { chunks } from "../../values/lists";
import { toMidenError } from "../../values/wasm-errors";
import type { NoteEntry } from "../notes/read";
import { setBack } from "../notes/setbacks";
import { Trials, type TrialResults } from "../notes/trials";
import type { Backend } from "../runtime/backend";
import { notify } from "../runtime/events";
import { perform } from "./call";
import { mayBeNotesFault } from "./culprits";
import { loadInput } from "./inputs";
import { transact } from "./transact";

export interface CollectOptions {
  signal?: AbortSignal;
  /** The notes that must not share a transaction. */
  alone?: (note: NoteEntry) => boolean;
  onConsumed?: (noteIds: string[], transactionId: string) => void;
  /** Told of notes that failed and are not tried again in this call. What it throws ends the call. */
  onFailed: (error: MidenError, notes: NoteEntry[]) => Promise<void> | void;
}

const PAYMENTS_PER_TRANSACTION = 16;
const SCRIPTS_PER_TRANSACTION = 8;
/** A note with more assets than this is slow to prove, and so goes alone. */
const MAX_ASSETS = 4;
/** About eight seconds of proving. A payment takes a few thousand. */
const MAX_SCRIPT_CYCLES = 2 ** 16;

/** A payment that its sender can do nothing more about: whatever makes it fail is not the note's fault. */
export function isPlainPayment({ terms, assets }: NoteEntry): boolean {
  return !!terms && terms.recallHeight === 0 && assets.length <= MAX_ASSETS;
}

/** The notes that would only add to the account. A swap offer would make it pay, and a recall is its owner's decision. */
export function giftsAmong(notes: NoteEntry[], accountId: HexId, trials: TrialResults): NoteEntry[] {
  return notes.filter(({ id, status, terms, claimants }) => {
    if (status !== "committed") return false;
    if (terms) return terms.target === accountId && claimants.includes(accountId);
    return trials[id]?.some(
      (trial) => trial.accountId === accountId && !trial.isSetAside && !findBreach(trial.effects, NOTHING),
    );
  });
}

async function attempt(
  backend: Backend,
  accountId: HexId,
  batch: NoteEntry[],
  signal?: AbortSignal,
): Promise<string> {
  const runsForeignCode = batch.some(({ terms }) => !terms);
  const load = async (): Promise<WholeNote[]> => {
    const notes: WholeNote[] = [];
    for (const { id } of batch) notes.push(await loadInput(backend, accountId, { id, field: "notes" }));
    return notes;
  };
  if (runsForeignCode && batch.length > 1) {
    // Scripts that misbehave only in company are found out here, where they hold up nothing.
    const notes = await load();
    const outcome = await backend.part(Trials).rehearse(accountId, (rehearse) => rehearse(notes));
    if (typeof outcome !== "object" || findBreach(outcome, NOTHING))
      throw failure("EXECUTION_FAILED", "The notes do not go together.");
  }
  const { transactionId } = await perform(backend.miden, null, null, (_backend, call) =>
    transact(
      call,
      accountId,
      { signal, skipSync: true },
      {
        field: "accountId",
        relay: "payments",
        terms: null,
        givesWay: batch.every(({ assets }) => assets.length === 0) && runsForeignCode,
        build: () => ({
          request: async (expiresIn) => consumeRequest(await load(), expiryScript(backend.store, expiresIn)),
          allowed: NOTHING,
          runsForeignCode,
          inputs: batch.map(({ id, assets, sender }) => ({ id, assets, party: sender, isSwap: false })),
          maxNoteCycles: runsForeignCode ? MAX_SCRIPT_CYCLES : undefined,
        }),
      },
    ),
  );
  return transactionId;
}

/** Payments first, and never in one transaction with a custom script. */
function batchesOf(notes: NoteEntry[], alone: CollectOptions["alone"]): NoteEntry[][] {
  const split = (group: NoteEntry[], size: number): NoteEntry[][] => {
    const singles = new Set(group.filter((note) => note.assets.length > MAX_ASSETS || alone?.(note)));
    return [
      ...chunks(
        group.filter((note) => !singles.has(note)),
        size,
      ),
      ...chunks([...singles], 1),
    ];
  };
  return [
    ...split(
      notes.filter(({ terms }) => terms),
      PAYMENTS_PER_TRANSACTION,
    ),
    ...split(
      notes.filter(({ terms, assets }) => !terms && assets.length > 0),
      SCRIPTS_PER_TRANSACTION,
    ),
    ...split(
      notes.filter(({ terms, assets }) => !terms && assets.length === 0),
      SCRIPTS_PER_TRANSACTION,
    ),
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
      notify(
        onConsumed,
        batch.map(({ id }) => id),
        await attempt(backend, accountId, batch, signal),
      );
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
      if (!isGone)
        await setBack(
          backend,
          accountId,
          batch.map(({ id }) => id),
          "failed",
        );
    },
  });
  return failures;
}
