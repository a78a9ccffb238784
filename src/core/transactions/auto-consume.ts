import type { HexId } from "../../values/account-id";
import { backoff, coalesce, ignore } from "../../values/async";
import { hasCode, type MidenError } from "../../values/errors";
import { toMidenError } from "../../values/wasm-errors";
import { KnownAssets } from "../accounts/assets";
import type { AccountRef } from "../accounts/read";
import { NoteCache, type NoteEntry } from "../notes/read";
import { toStreamedNote, type StreamedNote } from "../notes/stream";
import { needsTrial, Trials } from "../notes/trials";
import { hostOf } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import { notify } from "../runtime/events";
import type { Miden } from "../runtime/miden";
import { consume } from "./consume";

export interface AutoConsumeOptions {
  accountId: AccountRef;
  filter?: (note: StreamedNote) => boolean;
  onConsumed?: (noteIds: string[], transactionId: string) => void;
  onError?: (error: MidenError, noteIds: string[]) => void;
  onBusy?: (isConsuming: boolean) => void;
}

const BATCH = 16;
const MAX_SYNCS_BETWEEN_ATTEMPTS = 256;

/** Whether consuming a note can only add to the account. A swap offer would make it pay, and a recall is its owner's decision. */
export async function isGift(backend: Backend, note: NoteEntry, accountId: HexId): Promise<boolean> {
  if (!needsTrial(note)) return note.terms?.target === accountId && note.claimants.includes(accountId);
  const outcome = await backend.part(Trials).run(note, accountId);
  return (
    !!outcome && outcome.assetsOut.length === 0 && outcome.outputNotes.length === 0 && !outcome.changesStorage
  );
}

/** Consumes an account's notes as they arrive, each once across components and tabs. Returns a function that stops it. */
export function autoConsume(
  miden: Miden,
  { accountId: reference, filter, onConsumed, onError, onBusy }: AutoConsumeOptions,
): () => void {
  const stopper = new AbortController();
  const { signal } = stopper;
  /** A note that failed is tried alone, after 2, 4, 8 … syncs. */
  const setbacks = new Map<string, { failures: number; dueAt: number }>();
  let syncs = 0;

  async function attempt(accountId: HexId, notes: string[]): Promise<void> {
    try {
      const { transactionId } = await consume(miden, { accountId, notes, signal, skipSync: true });
      for (const id of notes) setbacks.delete(id);
      notify(onConsumed, notes, transactionId);
    } catch (cause) {
      const error = toMidenError(cause);
      if (signal.aborted) return;
      if (
        notes.length > 1 &&
        hasCode(
          error,
          "EXECUTION_FAILED",
          "NOTE_ALREADY_CONSUMED",
          "NOTE_NOT_CONSUMABLE",
          "TRANSACTION_REFUSED",
        )
      ) {
        for (const id of notes) await attempt(accountId, [id]);
        return;
      }
      if (hasCode(error, "NOTE_ALREADY_CONSUMED")) return;
      for (const id of notes) {
        const failures = (setbacks.get(id)?.failures ?? 0) + 1;
        setbacks.set(id, { failures, dueAt: syncs + backoff(1, failures, MAX_SYNCS_BETWEEN_ATTEMPTS) });
      }
      notify(onError, error, notes);
    }
  }

  async function sweep(backend: Backend, accountId: HexId): Promise<void> {
    const due: string[] = [];
    for (const note of await backend.part(NoteCache).read()) {
      if (note.status !== "committed" || syncs < (setbacks.get(note.id)?.dueAt ?? 0)) continue;
      const isWanted =
        !filter ||
        filter(
          toStreamedNote(
            note,
            backend.miden.identity.prefix,
            backend.miden.part(KnownAssets).state.getState(),
          ),
        );
      if (isWanted && (await isGift(backend, note, accountId))) due.push(note.id);
    }
    if (due.length === 0) return;
    const fresh = due.filter((id) => !setbacks.has(id));
    const retries = due.filter((id) => setbacks.has(id));
    notify(onBusy, true);
    for (let at = 0; at < fresh.length; at += BATCH) await attempt(accountId, fresh.slice(at, at + BATCH));
    for (const id of retries) await attempt(accountId, [id]);
    notify(onBusy, false);
  }

  const run = coalesce(async () => {
    try {
      const backend = await hostOf(miden).ready();
      const accountId = backend.accountId(reference, "accountId");
      await backend.lock(`auto-consume:${accountId}`, () => sweep(backend, accountId), { signal });
    } catch (error) {
      if (!signal.aborted) notify(onError, toMidenError(error), []);
    }
  });
  const subscriptions = [
    hostOf(miden).events.on("change", (topics) => {
      if (topics.has("notes") || topics.has("trials") || topics.has("all")) void run();
    }),
    miden.on("sync", () => {
      syncs++;
      if ([...setbacks.values()].some(({ dueAt }) => dueAt === syncs)) void run();
    }),
  ];
  run().catch(ignore);
  return () => {
    stopper.abort();
    for (const unsubscribe of subscriptions) unsubscribe();
  };
}
