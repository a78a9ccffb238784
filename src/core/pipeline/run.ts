import type { HexId } from "../../values/account-id";
import { parseFlag } from "../../values/arguments";
import type { Asset } from "../../values/assets";
import { ignore } from "../../values/async";
import type { Allowance } from "../../values/effects";
import { hashJson } from "../../values/json";
import { AccountCache } from "../accounts/read";
import { parseIdempotencyKey, type Intent } from "../journal/intents";
import type { Backend } from "../runtime/backend";
import { notify } from "../runtime/events";
import { parseMaxOut } from "./guard";
import type { ClearCall } from "./interrupted";
import type { Built, Payer, Plan, Sent, TransactionOptions, TransactionStage, WaitingOn } from "./plan";

/** One transaction to make, as whoever executes it sees it. */
export interface Order {
  readonly backend: Backend;
  readonly accountId: HexId;
  readonly plan: Plan;
  readonly skipSync: boolean;
  /** The caller's `maxOut`. */
  readonly limit: Allowance;
  stage(next: TransactionStage): void;
  waitOn(next: WaitingOn): void;

  /** What to journal with the transaction, by idempotency key. */
  intents(sent: Sent, built: Built): Promise<[string, Intent][]>;
  clearCall: ClearCall;
}

/** One way to run an order: in this page, or in a wallet. */
export type Send = (order: Order, signal: AbortSignal) => Promise<Sent>;

/** One transaction of a call. */
export class Run implements Order {
  readonly skipSync: boolean;
  readonly limit: Allowance;
  readonly key: string | undefined;
  readonly retryIfDiscarded: boolean;
  /** Set once the call is on record. */
  clearCall!: ClearCall;
  private reached?: TransactionStage;

  constructor(
    readonly backend: Backend,
    readonly accountId: HexId,
    private readonly options: TransactionOptions,
    readonly plan: Plan,
  ) {
    this.skipSync = !!options.skipSync;
    this.limit = parseMaxOut(backend, options.maxOut);
    this.key = parseIdempotencyKey(options.idempotencyKey);
    this.retryIfDiscarded = parseFlag(options.retryIfDiscarded, "retryIfDiscarded");
  }

  stage(next: TransactionStage): void {
    if (next !== this.reached) notify(this.options.onStage, (this.reached = next));
  }

  waitOn(next: WaitingOn): void {
    notify(this.options.onWaiting, next);
  }

  async intents(sent: Sent, built: Built): Promise<[string, Intent][]> {
    const { key, accountId } = this;
    if (key === undefined) return [];
    return [[key, { ...sent, accountId, terms: await this.hashTerms(), shape: await this.shapeOf(built) }]];
  }

  /** Whether an earlier call with the key asked for the same. */
  async hasSameTerms(intent: Intent): Promise<boolean> {
    if (intent.terms !== (await this.hashTerms())) return false;
    // A builder may fail now that its transaction has happened, and then there is nothing to compare.
    const built = this.plan.isCustom && (await this.buildAgain().catch(ignore));
    return !built || intent.shape === (await this.shapeOf(built));
  }

  private async hashTerms(): Promise<string> {
    const { terms } = this.plan;
    return hashJson(typeof terms === "function" ? await terms() : terms);
  }

  private async buildAgain(): Promise<Built> {
    const { backend, accountId } = this;
    return this.plan.build(
      (await backend.part(AccountCache).read(accountId)) ?? walletPayer(accountId, [], true),
    );
  }

  private async shapeOf({ transaction }: Built): Promise<string | null> {
    return this.plan.isCustom
      ? hashJson((await this.backend.executor.build(transaction, null)).shape())
      : null;
  }
}

/** A wallet's account is taken to be Falcon, which makes the estimate of a fee err on the high side. */
export function walletPayer(id: HexId, assets: Asset[], isEstimate: boolean): Payer {
  return { id, account: null, assets, isEstimate, keys: [], token: null, isSlowToProve: true };
}
