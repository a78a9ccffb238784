import type { Consumed } from "../../driver";
import { collection, saveRecords } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import { coalesce, ignore, throwIfAborted, within } from "../../values/async";
import { NOTHING, type Effects } from "../../values/effects";
import { hasCode } from "../../values/errors";
import { AccountCache } from "../accounts/read";
import type { Backend } from "../runtime/backend";
import { isStale, judge, type Run, type TrialResult } from "./judge";
import { NoteCache, type NoteEntry } from "./read";
import { hasRunOut, keyOf, setbacks } from "./setbacks";

/** By note id, the accounts that can consume each note with a script of its own, and what that would do. */
export type PassedTrials = Record<string, { accountId: HexId; effects: Effects; isSetAside: boolean }[]>;

/** A note to try, and whether the app asked for it. */
export interface Candidate {
  id: string;
  bytes?: Uint8Array;
  isAsked: boolean;
}

/** Gives what consuming these serialized notes together would do. */
type Try = (notes: Consumed[]) => Promise<Run["outcome"]>;

/** By `keyOf`. */
export const trialRecords = /* @__PURE__ */ collection<TrialResult>("trial", "chain");
const NOTES_PER_ROUND = 16;
/** A note's first run is made once ever. This bounds all the others, however many notes there are. */
const RERUNS_PER_SYNC = 16;

/** A network note is for the node. Its sender could often take it back, and must not do so unasked. */
export function needsTrial({ status, payment, networkTarget }: NoteEntry): boolean {
  return status === "committed" && !payment && !networkTarget;
}

export function isAskedFor({ isOwn, isRequested }: NoteEntry): boolean {
  return isOwn || isRequested;
}

/** Only running a custom script tells who can consume its note, and at what cost. The runs hold up nothing else. */
export class Trials {
  private readonly drains = new Map<HexId | null, () => Promise<void>>();
  /** The accounts, and null for all wallets, that have had their first round. */
  private readonly begun = new Set<HexId | null>();
  private reruns = RERUNS_PER_SYNC;
  private nextHeight = Infinity;
  private nextReturn = Infinity;

  constructor(private readonly backend: Backend) {
    backend.on("sync", () => {
      this.reruns = RERUNS_PER_SYNC;
      if (Date.now() < this.nextReturn) return;
      this.nextReturn = Infinity;
      backend.changes.refresh("trials").catch(ignore);
    });
  }

  /** Tries what is due against one account, or against every wallet. Each round's results are published as it ends. */
  advance(accountId: HexId | null): Promise<void> {
    const drain =
      this.drains.get(accountId) ??
      coalesce(async () => {
        for (let hasRun = true; hasRun;) {
          const isFirst = !this.begun.has(accountId);
          hasRun = await this.round(accountId).finally(() => {
            this.begun.add(accountId);
            if (isFirst) this.backend.changes.refresh("trials").catch(ignore);
          });
          if (hasRun) await this.backend.changes.publish("trials");
        }
      });
    this.drains.set(accountId, drain);
    return drain();
  }

  hasBegun(accountId: HexId | null): boolean {
    return this.begun.has(accountId);
  }

  /** What is known so far. */
  async results(accountId: HexId | null): Promise<PassedTrials> {
    const { store } = this.backend;
    const [known, waiting] = await Promise.all([trialRecords.all(store), setbacks.all(store)]);
    const accounts = this.accountsFor(accountId);
    const results: PassedTrials = {};
    for (const [key, { passes, effects }] of known) {
      const [noteId, account] = key.split("/") as [string, HexId];
      if (!passes || !effects || !accounts.includes(account)) continue;
      const setback = waiting.get(key);
      const isSetAside = setback?.cause === "setAside" && !hasRunOut(setback);
      if (isSetAside) this.nextReturn = Math.min(this.nextReturn, setback.retryAt);
      (results[noteId] ??= []).push({ accountId: account, effects, isSetAside });
    }
    return results;
  }

  /** What each note was shown to do. One that has never passed is tried now, and may do nothing if it fails. */
  async shown(accountId: HexId, notes: Candidate[]): Promise<Effects[]> {
    const read = (): Promise<(TrialResult | undefined)[]> =>
      Promise.all(notes.map(({ id }) => trialRecords.get(this.backend.store, keyOf(id, accountId))));
    const known = await read();
    await this.retry(
      accountId,
      notes.filter((_, at) => !known[at]?.effects),
    );
    return (await read()).map((result) => result?.effects ?? NOTHING);
  }

  /** Tries these notes now, whatever is known of them. */
  async retry(accountId: HexId, notes: Candidate[]): Promise<void> {
    if (notes.length === 0) return;
    await this.locked(() => this.tryEach(accountId, notes, false));
    await this.backend.changes.publish("trials");
  }

  /** Lends a copy of the account, on which several notes can be tried together. */
  together<T>(accountId: HexId, work: (attempt: Try) => Promise<T>): Promise<T> {
    return this.locked(() => this.onCopy(accountId, work));
  }

  private locked<T>(work: () => Promise<T>): Promise<T> {
    return this.backend.lock("trials", work, { signal: this.backend.signal });
  }

  private accountsFor(accountId: HexId | null): HexId[] {
    const { accounts, faucets } = this.backend.changes.snapshot;
    return [...accounts.keys()].filter((id) => (accountId ? id === accountId : !faucets.has(id)));
  }

  private async onCopy<T>(accountId: HexId, work: (attempt: Try) => Promise<T>): Promise<T> {
    const { backend } = this;

    const isSigned = !!(await backend.part(AccountCache).read(accountId).catch(ignore))?.keys.length;
    return backend.executor.onCopy(accountId, (trial) =>
      work(async (notes) => {
        throwIfAborted(backend.signal);
        try {
          // A script can ask for the signature itself, to end its trial before it does harm.
          const { effects, isFinal } = await trial(notes);
          return isFinal || !isSigned ? effects : "failed";
        } catch (error) {
          throwIfAborted(backend.signal);
          if (hasCode(error, "WORKER_FAILED")) throw error;
          return hasCode(error, "TIMEOUT") ? "endless" : "failed";
        }
      }),
    );
  }

  private async tryEach(accountId: HexId, notes: Candidate[], endsAtEndless: boolean): Promise<void> {
    const { store, ledger, changes } = this.backend;
    const [commitment = "", height] = [changes.snapshot.accounts.get(accountId), await ledger.height()];
    await this.onCopy(accountId, async (attempt) => {
      for (const { id, bytes, isAsked } of notes) {
        const whole = bytes ?? (await ledger.wholeNote(id))?.bytes;
        const outcome = whole ? await attempt([{ bytes: whole }]) : "failed";
        await trialRecords.update(store, keyOf(id, accountId), (previous) =>
          judge(previous, { commitment, height, outcome, isAsked }),
        );
        if (endsAtEndless && outcome === "endless") return;
      }
    });
  }

  /** Gives whether anything was run. */
  private async round(scope: HexId | null): Promise<boolean> {
    const notes = (await this.backend.part(NoteCache).read()).filter(needsTrial);
    return this.locked(async () => {
      const { store, ledger, changes } = this.backend;
      const [known, height] = [await trialRecords.all(store), await ledger.height()];
      await this.forgetSpent([...known.keys()]);
      if (this.nextHeight <= height) this.nextHeight = Infinity;

      let hasRun = false;
      for (const accountId of this.accountsFor(scope)) {
        const due = this.pick(accountId, notes, known, height);
        if (due.length === 0) continue;
        await this.tryEach(
          accountId,
          due.map((note) => ({ id: note.id, isAsked: isAskedFor(note) })),
          true,
        );
        hasRun = true;
      }
      changes.refreshAt("trials", this.nextHeight);
      return hasRun;
    });
  }

  /** New notes before stale ones. Those that the app asked for come first, and last those of a sender who has sent an endless one. */
  private pick(
    accountId: HexId,
    notes: NoteEntry[],
    known: Map<string, TrialResult>,
    height: number,
  ): NoteEntry[] {
    const commitment = this.backend.changes.snapshot.accounts.get(accountId);
    const resultOf = ({ id }: NoteEntry): TrialResult | undefined => known.get(keyOf(id, accountId));
    const suspects = new Set(notes.filter((note) => resultOf(note)?.isEndless).map(({ sender }) => sender));
    const rank = (note: NoteEntry): number => (isAskedFor(note) ? 0 : suspects.has(note.sender) ? 2 : 1);

    const [fresh, stale]: [NoteEntry[], NoteEntry[]] = [[], []];
    for (const note of notes) {
      const result = resultOf(note);
      if (!result) fresh.push(note);
      else if (isStale(result, commitment, height)) stale.push(note);
      else this.nextHeight = Math.min(this.nextHeight, result.dueAt);
    }
    if (fresh.length > 0) return fresh.sort((a, b) => rank(a) - rank(b)).slice(0, NOTES_PER_ROUND);

    if (stale.length > this.reruns) this.nextHeight = Math.min(this.nextHeight, height + 1);
    const due = stale.sort((a, b) => resultOf(a)!.dueAt - resultOf(b)!.dueAt).slice(0, this.reruns);
    this.reruns -= due.length;
    return due;
  }

  private async forgetSpent(keys: string[]): Promise<void> {
    const { store, changes } = this.backend;
    const isSpent = (key: string): boolean => changes.snapshot.notes.get(key.split("/")[0]!) === "consumed";
    await saveRecords(store, [
      ...keys.filter(isSpent).map((key) => trialRecords.change(key, undefined)),
      ...(await setbacks.ids(store)).filter(isSpent).map((key) => setbacks.change(key, undefined)),
    ]);
  }
}

/** Sets the due trials going, and gives what is known once they have ended or after `patienceMs`. */
export async function trialResults(
  backend: Backend,
  accountId: HexId | null,
  patienceMs: number,
): Promise<PassedTrials> {
  if (!(await backend.part(NoteCache).read()).some(needsTrial)) return {};
  const trials = backend.part(Trials);
  await within(trials.advance(accountId), patienceMs);
  return trials.results(accountId);
}
