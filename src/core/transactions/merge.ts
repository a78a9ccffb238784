/**
 * Sends that wait for one account share a transaction. Each waits for its own turn as any other does. Whoever gets the
 * turn takes along those right behind it.
 */
import { identify } from "../../sdk/custom-notes";
import { placeInBatch } from "../../sdk/payments";
import { sendRequest } from "../../sdk/requests";
import type { Note } from "../../sdk/types";
import type { HexId } from "../../values/account-id";
import { negated, totalOf } from "../../values/assets";
import { throwIfAborted, withSignals } from "../../values/async";
import { ANYTHING, sumOf, type Allowance, type Effects } from "../../values/effects";
import { failure, type MidenError, type MidenErrorCode } from "../../values/errors";
import { toMidenError } from "../../values/wasm-errors";
import type { Backend } from "../runtime/backend";
import { Guard } from "./guard";
import type { Intent } from "./intents";
import type { Built, Payer, Plan, TransactionStage, WaitingOn } from "./plan";
import type { Order, Run, Send, Sent } from "./run";

/** Proof times rise in steps, and these many payments stay below one. `docs/performance.md` has the figures. */
const MOST_MERGED = { ecdsa: 10, falcon: 16 };

/** Failures that one payment can bring on all, and after which nothing has been sent. */
const BY_ONE: MidenErrorCode[] = [
  "EXECUTION_FAILED",
  "INSUFFICIENT_BALANCE",
  "TRANSACTION_TOO_LARGE",
  "UNEXPECTED_EFFECT",
];

/** One call in an account's line. */
class Waiter {
  /** Set after a shared transaction has failed, to find out whose fault that was. */
  isAlone = false;
  /** The shared transaction that it is in. */
  sharing: Promise<void> | undefined;
  readonly ended = new AbortController();
  readonly outcome: Promise<Sent>;
  resolve!: (sent: Sent) => void;
  reject!: (error: unknown) => void;

  constructor(
    readonly run: Run,
    readonly signal: AbortSignal,
  ) {
    this.outcome = new Promise((resolve, reject) => {
      this.resolve = (sent) => (this.ended.abort(), resolve(sent));
      this.reject = (error) => (this.ended.abort(), reject(error));
    });
  }

  get isWaiting(): boolean {
    return !this.ended.signal.aborted && !this.signal.aborted;
  }
}

/** One attempt at a transaction for the first in line and those who can join. */
class SharedOrder implements Order {
  readonly backend: Backend;
  readonly accountId: HexId;
  readonly skipSync: boolean;
  readonly plan: Plan;
  /** Each one's own limit is checked as it joins. */
  readonly limit: Allowance = ANYTHING;
  private readonly parts = new Map<Waiter, Built>();
  private readonly noteIds = new Map<Built, string>();
  private readonly stopper = new AbortController();
  private readonly stop = (): void => this.stopper.abort();
  private done: Promise<void> | undefined;

  constructor(
    private readonly first: Waiter,
    private readonly line: Waiter[],
  ) {
    ({ backend: this.backend, accountId: this.accountId, skipSync: this.skipSync } = first.run);
    this.plan = {
      field: first.run.plan.field,
      relay: "payments",
      terms: null,
      build: (state) => this.build(state),
    };
  }

  stage(next: TransactionStage): void {
    for (const { run } of this.members()) run.stage(next);
  }

  waitOn(next: WaitingOn): void {
    for (const { run } of this.members()) run.waitOn(next);
  }

  async intents(sent: Sent): Promise<[string, Intent][]> {
    return (
      await Promise.all(
        [...this.parts].map(([{ run }, built]) => run.intents(this.shareOf(sent, built), built)),
      )
    ).flat();
  }

  /** It settles every member that has an outcome. The others are tried again. */
  attempt(send: Send): Promise<void> {
    this.first.signal.addEventListener("abort", this.stop);
    const succeed = (sent: Sent): void =>
      this.parts.forEach((built, waiter) => waiter.resolve(this.shareOf(sent, built)));
    this.done = send(this, this.stopper.signal)
      .then(succeed, (error: unknown) => this.fail(toMidenError(error)))
      .finally(() => {
        for (const { signal } of [this.first, ...this.parts.keys()])
          signal.removeEventListener("abort", this.stop);
      });
    return this.done;
  }

  /** The fee is the whole transaction's. */
  private shareOf(sent: Sent, built: Built): Sent {
    const own = this.noteIds.get(built)!;
    return { ...sent, outputNoteIds: [own], privateNoteIds: sent.privateNoteIds.filter((id) => id === own) };
  }

  private members(): Waiter[] {
    return (this.parts.size > 0 ? [...this.parts.keys()] : [this.first]).filter(
      ({ ended }) => !ended.signal.aborted,
    );
  }

  private fail(error: MidenError): void {
    const members = this.members();
    const isUnsent = !error.transactionId;
    for (const waiter of members) {
      if (isUnsent && this.stopper.signal.aborted) continue;
      if (isUnsent && members.length > 1 && BY_ONE.includes(error.code)) waiter.isAlone = true;
      else waiter.reject(error);
    }
  }

  private async build(state: Payer): Promise<Built> {
    const { first, line, parts } = this;
    const most = first.isAlone ? 1 : MOST_MERGED[state.isSlowToProve ? "falcon" : "ecdsa"];
    let { assets } = state;
    // The line may grow meanwhile.
    const seen = new Set<Waiter>();
    const next = (): Waiter | undefined =>
      seen.size === 0 ? first : line.find((each) => each.isWaiting && !seen.has(each));
    for (let waiter = next(); waiter && parts.size < most && !this.stopper.signal.aborted; waiter = next()) {
      const { run } = waiter;
      seen.add(waiter);
      // Nobody passes a call that cannot join, and nobody who wants a sync goes without one.
      if (waiter !== first && (!run.plan.mayMerge || waiter.isAlone || (this.skipSync && !run.skipSync)))
        break;
      try {
        const built = await run.plan.build({ ...state, assets });
        new Guard(built, run.limit).checkOutcome(built.allowed as Effects, 0);
        throwIfAborted(waiter.signal);
        if (this.stopper.signal.aborted) break;
        assets = totalOf([...assets, ...negated(built.allowed.out!)]);
        parts.set(waiter, built);
        waiter.sharing = this.done;
        waiter.signal.addEventListener("abort", this.stop);
        run.waitOn(null);
      } catch (error) {
        waiter.reject(error);
      }
    }
    if (parts.size === 0) throw failure("ABORTED", "No payment is left to send.");
    const all = [...parts.values()];
    const notes = all.map((built, at) => drawInOrder(built, at, all.length));
    for (const [at, note] of notes.entries()) this.noteIds.set(all[at]!, identify(note).id);
    return { request: sendRequest(notes), allowed: sumOf(all.map(({ allowed }) => allowed as Effects)) };
  }
}

/** The chain sorts a transaction's notes by id. Serial numbers are drawn until that is the order of the calls. */
function drawInOrder({ drawNote }: Built, at: number, count: number): Note {
  for (;;) {
    const note = drawNote!();
    if (Math.floor(placeInBatch(note) * count) === at) return note;
  }
}

/** This tab's calls that wait for each account, in order. */
export class Lines {
  private readonly lines = new Map<HexId, Waiter[]>();

  /** `inTurn` runs its work in the account's turn, unless its signal fires first. */
  send(
    run: Run,
    signal: AbortSignal,
    inTurn: (signal: AbortSignal, work: (send: Send) => Promise<void>) => Promise<void>,
  ): Promise<Sent> {
    const line = this.lines.get(run.accountId) ?? [];
    this.lines.set(run.accountId, line);
    const waiter = new Waiter(run, signal);
    line.push(waiter);
    waiter.ended.signal.addEventListener("abort", () => line.splice(line.indexOf(waiter), 1));

    const lead = async (send: Send): Promise<void> => {
      if (!run.plan.mayMerge) return waiter.resolve(await send(run, signal));
      while (!waiter.ended.signal.aborted) {
        throwIfAborted(signal);
        await new SharedOrder(waiter, line).attempt(send);
      }
    };
    withSignals([signal, waiter.ended.signal], (either) => inTurn(either, lead)).catch(
      async (error: unknown) => {
        // A transaction that it is in may be past the point where an abort counts.
        await waiter.sharing;
        waiter.reject(error);
      },
    );
    return waiter.outcome;
  }
}
