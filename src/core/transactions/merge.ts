/**
 * Sends that wait for one account share a transaction. Each waits for its own turn as any other does. Whoever gets the
 * turn takes along those right behind it.
 */
import type { Executed } from "../../sdk/executed";
import type { RecordChange } from "../../sdk/records";
import type { HexId } from "../../values/account-id";
import { ignore } from "../../values/async";
import { ANYTHING, type Allowance } from "../../values/effects";
import { failure, type MidenError, type MidenErrorCode } from "../../values/errors";
import { toMidenError } from "../../values/wasm-errors";
import type { Backend } from "../runtime/backend";
import { mayWorkAhead, startAhead } from "./ahead";
import { Group } from "./group";
import type { Intent } from "./intents";
import type { Built, Payer, Plan, TransactionStage, WaitingOn } from "./plan";
import type { Order, Send, Sent } from "./run";
import type { Waiter } from "./waiter";

/** Proof times rise in steps, and each of these numbers of payments stays below one. `docs/performance.md` has the figures. */
const MOST_MERGED = { sideBySide: 5, ecdsa: 10, falcon: 16 };

/** Failures that one payment can bring on all, and after which nothing has been sent. */
const BY_ONE: MidenErrorCode[] = [
  "EXECUTION_FAILED",
  "INSUFFICIENT_BALANCE",
  "TRANSACTION_TOO_LARGE",
  "UNEXPECTED_EFFECT",
];

/** A transaction that was begun before its turn. */
interface Ahead {
  group: Group;
  built: Built;
  /** The state of the account that it builds on. */
  commitment: string;
  drop(): void;
}

/** By the first of its calls. */
const aheads = new WeakMap<Waiter, Ahead>();

/** One attempt at a transaction for the first in line and those who can join. */
export class SharedOrder implements Order {
  readonly backend: Backend;
  readonly accountId: HexId;
  readonly skipSync: boolean;
  readonly plan: Plan;
  /** Each one's own limit is checked as it joins. */
  readonly limit: Allowance = ANYTHING;
  private group: Group | undefined;
  private worksAhead = false;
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
    const each = [...this.group!.parts].map(([waiter, built]) =>
      waiter.run.intents(this.shareOf(sent, waiter), built),
    );
    return (await Promise.all(each)).flat();
  }

  async strikeOut(): Promise<RecordChange[]> {
    return (await Promise.all(this.joined().map(({ run }) => run.strikeOut()))).flat();
  }

  /** It settles every member that has an outcome. The others are tried again. */
  attempt(send: Send): Promise<void> {
    this.first.signal.addEventListener("abort", this.stop);
    const succeed = (sent: Sent): void =>
      this.joined().forEach((waiter) => waiter.resolve(this.shareOf(sent, waiter)));
    this.done = send(this, this.stopper.signal)
      .then(succeed, (error: unknown) => this.fail(toMidenError(error)))
      .finally(() => {
        for (const { signal } of [this.first, ...this.joined()])
          signal.removeEventListener("abort", this.stop);
      });
    return this.done;
  }

  /** Begins the transaction of those who come next. Nothing is decided for them here: what goes wrong shows in their turn. */
  async onProving(executed: Executed): Promise<void> {
    if (!this.worksAhead) return;
    const { payer, parts } = this.group!;
    const group = new Group(payer);
    const behind = this.line.filter((waiter) => waiter.isWaiting && !parts.has(waiter));
    for (const waiter of behind.slice(0, MOST_MERGED.sideBySide)) {
      if (!mayJoin(waiter, behind[0]!)) break;
      await group.add(waiter).catch(ignore);
      if (!group.parts.has(waiter)) break;
    }
    const [next] = group.parts.keys();
    if (!next) return;

    const stopper = new AbortController();
    const drop = (): void => stopper.abort();
    for (const { ended } of group.parts.keys())
      ended.signal.addEventListener("abort", drop, { signal: stopper.signal });
    const built = group.close();
    built.started = startAhead(this.backend, payer, executed, built, stopper.signal).catch(ignore);
    aheads.get(next)?.drop();
    aheads.set(next, { group, built, commitment: executed.footprint.finalCommitment, drop });
  }

  /** The fee is the whole transaction's. */
  private shareOf(sent: Sent, waiter: Waiter): Sent {
    const own = this.group!.noteIds.get(waiter)!;
    return { ...sent, outputNoteIds: [own], privateNoteIds: sent.privateNoteIds.filter((id) => id === own) };
  }

  private joined(): Waiter[] {
    return [...(this.group?.parts.keys() ?? [])];
  }

  private members(): Waiter[] {
    return (this.group?.parts.size ? this.joined() : [this.first]).filter(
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

  private enlist(waiter: Waiter): void {
    waiter.sharing = this.done;
    waiter.signal.addEventListener("abort", this.stop);
    if (waiter.signal.aborted) this.stop();
    waiter.run.waitOn(null);
  }

  /** What was begun for this turn, if the account and all its callers are as it assumed. */
  private async takeAhead(): Promise<Ahead | undefined> {
    const ahead = aheads.get(this.first);
    if (!ahead) return undefined;
    aheads.delete(this.first);
    const head = await this.backend.store.account(this.accountId);
    const callers = [...ahead.group.parts.keys()];
    if (head?.commitment === ahead.commitment && callers.every(({ isWaiting }) => isWaiting)) return ahead;
    ahead.drop();
    return undefined;
  }

  private async build(state: Payer): Promise<Built> {
    const { first, line } = this;
    this.worksAhead = await mayWorkAhead(this.backend, state);
    const ahead = await this.takeAhead();
    if (ahead) {
      this.group = ahead.group;
      for (const waiter of this.joined()) this.enlist(waiter);
      return ahead.built;
    }

    const group = (this.group = new Group(state));
    const kind = this.worksAhead ? "sideBySide" : state.isSlowToProve ? "falcon" : "ecdsa";
    const most = first.isAlone ? 1 : MOST_MERGED[kind];
    // The line may grow meanwhile.
    const seen = new Set<Waiter>();
    const next = (): Waiter | undefined =>
      seen.size === 0 ? first : line.find((each) => each.isWaiting && !seen.has(each));
    while (group.parts.size < most && !this.stopper.signal.aborted) {
      const waiter = next();
      if (!waiter || (waiter !== first && !mayJoin(waiter, first))) break;
      seen.add(waiter);
      // It was to lead a later transaction, which is now not needed.
      aheads.get(waiter)?.drop();
      aheads.delete(waiter);
      await group.add(waiter).then(() => this.enlist(waiter), waiter.reject);
    }
    if (group.parts.size === 0) throw failure("ABORTED", "No payment is left to send.");
    return group.close();
  }
}

/** Nobody passes a call that cannot join, and nobody who wants a sync goes without one. */
function mayJoin({ run, isAlone }: Waiter, first: Waiter): boolean {
  return !!run.plan.mayMerge && !isAlone && (run.skipSync || !first.run.skipSync);
}
