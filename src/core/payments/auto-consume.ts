import type { AccountRef } from "../../driver";
import type { HexId } from "../../values/account-id";
import { backoff, coalesce } from "../../values/async";
import { hasCode, type MidenError } from "../../values/errors";
import { idsOf } from "../../values/lists";
import { KnownAssets } from "../accounts/assets";
import { requireVaultOpen } from "../accounts/read";
import { NoteCache, type NoteEntry } from "../notes/read";
import { hasRunOut, keyOf, setBack, setbacks, type Setback } from "../notes/setbacks";
import { toStreamedNote, type StreamedNote } from "../notes/stream";
import { trialResults } from "../notes/trials";
import { hostOf } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import { toMidenError } from "../runtime/errors";
import { notify } from "../runtime/events";
import type { Miden } from "../runtime/miden";
import { collect, freeAmong, type CollectOptions } from "./collect";

/** Only notes that do nothing but add to the account reach `filter`. */
export interface AutoConsumeOptions {
  accountId: AccountRef;
  /**
   * Says which notes to consume.
   * @defaultValue All that only add to the account
   */
  filter?: (note: StreamedNote) => boolean;
  /** Is called once a transaction that consumes notes has been submitted. */
  onConsumed?: (noteIds: string[], transactionId: string) => void;
  onError?: (error: MidenError, noteIds: string[]) => void;
  onBusy?: (isConsuming: boolean) => void;
}

const MAX_SYNCS_BETWEEN_ATTEMPTS = 256;

/** Counts syncs for the notes that failed. A remount keeps the count, and a reload starts the wait again. */
class Retries {
  private syncs = 0;
  private readonly since = new Map<string, { failures: number; syncs: number }>();

  constructor(backend: Backend) {
    backend.on("sync", () => this.syncs++);
  }

  /** A failure is tried again after 2, 4, 8 … syncs, or at its time. A declined prompt waits for its time. */
  isDue(key: string, setback: Setback): boolean {
    const { cause, failures } = setback;
    if (this.since.get(key)?.failures !== failures) this.since.set(key, { failures, syncs: this.syncs });
    const waited = this.syncs - this.since.get(key)!.syncs;
    return (
      hasRunOut(setback) || (cause === "failed" && waited >= backoff(1, failures, MAX_SYNCS_BETWEEN_ATTEMPTS))
    );
  }
}

/**
 * Consumes an account's notes as they arrive, each once across components and tabs, and only if they do nothing but
 * add to the account. Returns a function that stops it.
 */
export function autoConsume(
  miden: Miden,
  { accountId: reference, filter, onConsumed, onError, onBusy }: AutoConsumeOptions,
): () => void {
  const host = hostOf(miden);
  const stopper = new AbortController();
  const { signal } = stopper;
  /** Whether some set-back has run out. */
  let isRetryDue = (): boolean => false;
  /** Set once a single note could not be taken in time. No other would be. */
  let isTooSlow = false;

  async function dueNotes(backend: Backend, accountId: HexId): Promise<[NoteEntry[], Map<string, Setback>]> {
    const isLockedOut = await requireVaultOpen(backend, accountId).then(
      () => false,
      (error) => hasCode(error, "VAULT_LOCKED"),
    );
    const notes = isLockedOut || isTooSlow ? [] : await backend.part(NoteCache).read();
    // Payments do not wait for trials. Each round of those brings this code back.
    const trials = await trialResults(backend, accountId, 0);
    const known = await setbacks.all(backend.store);
    const retries = backend.part(Retries);
    const isDue = ({ id }: NoteEntry): boolean => {
      const setback = known.get(keyOf(id, accountId));
      return !setback || retries.isDue(keyOf(id, accountId), setback);
    };
    const metadata = host.part(KnownAssets).state.getState();
    const wanted = freeAmong(notes, accountId, trials).filter(
      (note) => !filter || filter(toStreamedNote(note, host.identity.prefix, metadata, trials)),
    );
    const waiting = wanted.filter((note) => !isDue(note));
    isRetryDue = () => waiting.some(isDue);
    return [wanted.filter((note) => !waiting.includes(note)), known];
  }

  /** One batch at a time, so that a payment which arrives meanwhile goes before a stranger's backlog. */
  async function sweep(backend: Backend, accountId: HexId): Promise<void> {
    let [due, known] = await dueNotes(backend, accountId);
    if (due.length === 0) return;
    const options: CollectOptions = {
      signal,
      onConsumed,
      alone: ({ id }) => (known.get(keyOf(id, accountId))?.cause ?? "declined") !== "declined",
      async onFailed(error, batch) {
        if (hasCode(error, "NOTE_ALREADY_CONSUMED", "VAULT_LOCKED")) return backend.changes.refresh();
        // One refusal answers for all that was waiting.
        isTooSlow = batch.length === 1 && hasCode(error, "TRANSACTION_EXPIRED");
        const isDeclined = isTooSlow || hasCode(error, "SIGNER_REJECTED", "SIGNER_TIMEOUT", "NOT_REGISTERED");
        await setBack(
          backend,
          accountId,
          (isDeclined ? due : batch).map(({ id }) => id),
          isDeclined ? "declined" : "failed",
        );
        notify(onError, error, idsOf(batch));
      },
    };
    notify(onBusy, true);
    try {
      while (due.length > 0) {
        await collect(backend, accountId, due, options, 1);
        [due, known] = await dueNotes(backend, accountId);
      }
    } finally {
      if (!signal.aborted) notify(onBusy, false);
    }
  }

  const run = coalesce(async () => {
    try {
      const backend = await host.ready();
      const accountId = backend.accountId(reference, "accountId");
      await backend.lock(`auto-consume:${accountId}`, () => sweep(backend, accountId), { signal });
    } catch (cause) {
      const error = toMidenError(cause);
      // A batch that gave way to another transaction is taken up again after the next sync.
      if (error.code === "ABORTED") isRetryDue = () => true;
      else notify(onError, error, []);
    }
  });

  const subscriptions = [
    host.events.on("change", (topics) => {
      if ((["notes", "trials", "vault", "all"] as const).some((topic) => topics.has(topic))) void run();
    }),
    host.events.on("syncEnded", () => {
      if (isRetryDue()) void run();
    }),
  ];
  void run();
  return () => {
    stopper.abort();
    for (const unsubscribe of subscriptions) unsubscribe();
  };
}
