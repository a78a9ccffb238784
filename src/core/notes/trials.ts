import type { Simulation } from "../../sdk/executed";
import { loadWholeNote } from "../../sdk/notes";
import { consumeRequest } from "../../sdk/requests";
import { isFaucetId, type HexId } from "../../values/account-id";
import { backoff } from "../../values/async";
import { hasCode } from "../../values/errors";
import { dryRun } from "../accounts/dry-run";
import type { Backend } from "../runtime/backend";
import { NoteCache, type NoteEntry } from "./read";

/** The accounts that can consume each note with a custom script, by note id. */
export type TrialClaims = Record<string, HexId[]>;

interface Verdict {
  commitment: string;
  /** Null if the run failed. */
  simulation: Simulation | null;
  failures: number;
  /** The block at which it is run again. */
  dueAt: number;
}

const MAX_BLOCKS_BETWEEN_RUNS = 128;

export function needsTrial({ status, terms }: NoteEntry): boolean {
  return status === "committed" && !terms;
}

/**
 * Only running a custom script tells who can consume its note. A verdict stands until the account changes. Since a
 * script may also look at the height, it is run again after 1, 2, 4 and up to 128 blocks.
 */
export class Trials {
  private nextHeight = Infinity;
  private readonly verdicts = new Map<string, Map<HexId, Verdict>>();

  /** Notes whose scripts ran out of time. They are not run again until the next page load. */
  private readonly endless = new Set<string>();

  constructor(private readonly backend: Backend) {}

  /** What consuming the note would do, or null if the account cannot. */
  async run(note: NoteEntry, accountId: HexId): Promise<Simulation | null> {
    if (this.endless.has(note.id)) return null;
    const verdicts = this.verdicts.get(note.id) ?? new Map<HexId, Verdict>();
    this.verdicts.set(note.id, verdicts);
    const commitment = this.backend.changes.snapshot.accounts.get(accountId) ?? "";
    const height = await this.backend.store.height();
    let verdict = verdicts.get(accountId);
    if (verdict?.commitment !== commitment || height >= verdict.dueAt) {
      const simulation = await dryRun(
        this.backend,
        accountId,
        consumeRequest([(await loadWholeNote(this.backend.store, note.id))!.bytes]),
      ).catch((error) => {
        if (hasCode(error, "ABORTED")) throw error;
        if (hasCode(error, "TIMEOUT")) this.endless.add(note.id);
        return null;
      });
      const failures = verdict?.failures ?? 0;
      const wait = simulation ? MAX_BLOCKS_BETWEEN_RUNS : backoff(1, failures, MAX_BLOCKS_BETWEEN_RUNS);
      verdict = { commitment, simulation, failures: simulation ? 0 : failures + 1, dueAt: height + wait };
      verdicts.set(accountId, verdict);
    }
    this.nextHeight = Math.min(this.nextHeight > height ? this.nextHeight : Infinity, verdict.dueAt);
    this.backend.changes.refreshAt("trials", this.nextHeight);
    return verdict.simulation;
  }

  /** Tries every open custom note against one account, or against every wallet. */
  async claims(accountId: HexId | null): Promise<TrialClaims> {
    const notes = (await this.backend.part(NoteCache).read()).filter(needsTrial);
    for (const id of this.verdicts.keys())
      if (!notes.some((note) => note.id === id)) this.verdicts.delete(id);
    if (notes.length === 0) this.backend.changes.refreshAt("trials", (this.nextHeight = Infinity));
    const held = [...this.backend.changes.snapshot.accounts.keys()];
    const accounts = held.filter((id) => (accountId ? id === accountId : !isFaucetId(id)));
    const claims: TrialClaims = {};
    for (const note of notes) {
      for (const id of accounts) if (await this.run(note, id)) (claims[note.id] ??= []).push(id);
    }
    return claims;
  }
}
