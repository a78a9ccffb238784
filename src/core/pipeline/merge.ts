/**
 * Sends that wait for one account share a transaction. Each waits for its own turn as any other does. Whoever gets the
 * turn takes along those right behind it.
 */
import { protocol } from "../../drivers";
import type { RecordChange } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import { negated, totalOf } from "../../values/assets";
import { throwIfAborted } from "../../values/async";
import { ANYTHING, sumOf, type Allowance, type Effects } from "../../values/effects";
import { failure, type MidenError, type MidenErrorCode } from "../../values/errors";
import type { Intent } from "../journal/intents";
import type { Backend } from "../runtime/backend";
import { toMidenError } from "../runtime/errors";
import { Guard } from "./guard";
import type { Built, Payer, Plan, Sent, TransactionStage, WaitingOn } from "./plan";
import type { Order, Send } from "./run";
import type { Waiter } from "./waiter";

/** Failures that one payment can bring on all, and after which nothing has been sent. */
const BY_ONE: MidenErrorCode[] = [
  "EXECUTION_FAILED",
  "INSUFFICIENT_BALANCE",
  "NOT_REGISTERED",
  "TRANSACTION_EXPIRED",
  "TRANSACTION_TOO_LARGE",
  "UNEXPECTED_EFFECT",
];

/** One attempt at a transaction for the first in the queue and those who can join. */
export class SharedOrder implements Order {
  readonly backend: Backend;
  readonly accountId: HexId;
  readonly skipSync: boolean;
  readonly plan: Plan;
  /** Each one's own limit is checked as it joins. */
  readonly limit: Allowance = ANYTHING;
  /** Those who have joined, in the order of their notes. */
  private readonly parts = new Map<Waiter, Built>();
  private readonly stopper = new AbortController();
  private readonly stop = (): void => this.stopper.abort();
  private done: Promise<void> | undefined;

  constructor(
    private readonly first: Waiter,
    private readonly queue: Waiter[],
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
    const each = [...this.parts].map(([waiter, built]) =>
      waiter.run.intents(this.shareOf(sent, waiter), built),
    );
    return (await Promise.all(each)).flat();
  }

  async clearCall(): Promise<RecordChange[]> {
    return (await Promise.all(this.joined().map(({ run }) => run.clearCall()))).flat();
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

  /** The fee is the whole transaction's. */
  private shareOf(sent: Sent, waiter: Waiter): Sent {
    const own = sent.outputNoteIds[this.joined().indexOf(waiter)]!;
    return { ...sent, outputNoteIds: [own], privateNoteIds: sent.privateNoteIds.filter((id) => id === own) };
  }

  private joined(): Waiter[] {
    return [...this.parts.keys()];
  }

  private members(): Waiter[] {
    return (this.parts.size > 0 ? this.joined() : [this.first]).filter(({ ended }) => !ended.signal.aborted);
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

  /** Gives what is left to pay from. It throws, and changes nothing, if the payment overdraws or breaks its caller's limit. */
  private async enlist(waiter: Waiter, payer: Payer): Promise<Payer> {
    const built = await waiter.run.plan.build(payer);
    new Guard(built, waiter.run.limit).checkOutcome(built.allowed as Effects, 0);
    throwIfAborted(waiter.signal);
    this.parts.set(waiter, built);
    waiter.sharing = this.done;
    waiter.signal.addEventListener("abort", this.stop);
    waiter.run.waitOn(null);
    return { ...payer, assets: totalOf([...payer.assets, ...negated(built.allowed.out!)]) };
  }

  private async build(payer: Payer): Promise<Built> {
    const { first, queue, parts } = this;
    const most = first.isAlone ? 1 : protocol.limits.merged[payer.isSlowToProve ? "falcon" : "ecdsa"];
    // The queue may grow meanwhile.
    const seen = new Set<Waiter>();
    const next = (): Waiter | undefined =>
      seen.size === 0 ? first : queue.find((each) => each.isWaiting && !seen.has(each));
    while (parts.size < most && !this.stopper.signal.aborted) {
      const waiter = next();
      if (!waiter || (waiter !== first && !mayJoin(waiter, first))) break;
      seen.add(waiter);
      payer = (await this.enlist(waiter, payer).catch(waiter.reject)) ?? payer;
    }
    if (parts.size === 0) throw failure("ABORTED", "No payment is left to send.");
    const all = [...parts.values()];
    return {
      transaction: {
        create: all.flatMap(({ transaction }) => ("create" in transaction && transaction.create) || []),
      },
      allowed: sumOf(all.map(({ allowed }) => allowed as Effects)),
    };
  }
}

/** Merging stops at the first call that cannot join. A call that wants a sync cannot join one that skips it. */
function mayJoin({ run, isAlone }: Waiter, first: Waiter): boolean {
  return !!run.plan.mayMerge && !isAlone && (run.skipSync || !first.run.skipSync);
}
