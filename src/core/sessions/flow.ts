import type { HexId } from "../../values/account-id";
import { parseFlag } from "../../values/arguments";
import { abortable, withSignals } from "../../values/async";
import { randomBytes, toHex } from "../../values/bytes";
import { badField, failure, hasCode, inShort, messageOf, MidenError } from "../../values/errors";
import { idsOf } from "../../values/lists";
import { parseAuthScheme, parseStorageMode } from "../../values/options";
import { newWallet } from "../accounts/create";
import { requireRegistered } from "../accounts/invitations";
import { AccountCache } from "../accounts/read";
import { saverOf } from "../accounts/saver";
import type { NoteEntry } from "../notes/read";
import { perform, type Call } from "../pipeline/call";
import { loadPipeline } from "../pipeline/transact";
import { act, requireOptions } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import { encodeAddress } from "../runtime/ids";
import type { Miden } from "../runtime/miden";
import { until } from "../runtime/until";
import { Funding } from "./funding";
import { readIntake } from "./intake";
import { isUnpaid, paymentUnder, type FundingPayment } from "./payment";
import { SessionRuns } from "./runs";
import {
  fundingIn,
  hasTakenFunding,
  isAsked,
  isExpired,
  isToppingUp,
  parseSpec,
  readSession,
  updateSession,
  vaultedSessions,
  wasFunded,
  writeSession,
  type CurrentSession,
  type SessionOptions,
  type SessionSpec,
  type SessionState,
  type TopUp,
} from "./state";

/** `resume` only finishes what was begun. `topUp` calls `fund` again. */
export type SessionTask = "initialize" | "resume" | "topUp";

/** Funding usually commits within a block or two of `fund`, so for that long it is looked for more often. */
const EAGER_MS = 6000;
const EAGER_INTERVAL_MS = 400;
const TRIAL_PATIENCE_MS = 3000;

function wasReset(): MidenError {
  return failure("ABORTED", "The session was reset.");
}

function mayHavePaid(error: unknown): boolean {
  return (
    hasCode(error, "SUBMISSION_UNKNOWN") ||
    (error instanceof MidenError && (error.outcome ?? "unpaid") !== "unpaid")
  );
}

/** One run of create, fund, consume. It does only the steps that are missing, under the session's lock. */
class Flow {
  private readonly backend: Backend;

  constructor(
    private readonly call: Call,
    private readonly spec: SessionSpec,
    private readonly options: SessionOptions,
    private session: CurrentSession,
  ) {
    this.backend = call.backend;
  }

  async run(task: SessionTask): Promise<void> {
    const accountId = this.session.accountId ?? (await this.create());
    const held = fundingIn(
      (await this.backend.part(AccountCache).require(accountId, "session")).assets,
      this.spec,
    );
    const isActive = this.session.funding === "received" && held > 0n;
    if (isToppingUp(this.session) || (isActive && task === "topUp")) await this.topUp(accountId, held);
    else await this.fill(accountId, held, task === "topUp");
    await this.save({
      funding: "received",
      fundingKey: undefined,
      awaitedIntake: undefined,
      topUp: undefined,
    });
  }

  private async fill(accountId: HexId, held: bigint, paysAgain: boolean): Promise<void> {
    if (isAsked(this.session) && isUnpaid(await this.payment())) await this.save({ funding: "refused" });
    const [before, isDue] = [this.session.funding, !isAsked(this.session)];
    const wanted = this.spec.minFunding - held;
    const funding = new Funding(this.backend, this.spec, accountId, { held, wanted, earlier: [] }, () =>
      this.readOwn(),
    );
    // A `fund` that rejected may have paid all the same. Funds that are waiting are used before more are asked for.
    if (before === "refused") await this.backend.miden.sync();
    const waiting = !paysAgain && isDue && (await funding.arrived());
    if (waiting && (await funding.receive(waiting))) return;

    if (paysAgain || isDue) {
      await this.fund(accountId, wanted, { funding: "requested" }, { funding: isDue ? "refused" : before });
      await this.save({ funding: "sent" });
    }
    await this.collect(funding, { funding: "sent" }, { funding: "refused" });
  }

  private async topUp(accountId: HexId, held: bigint): Promise<void> {
    const last = this.session.topUp;
    const fundingFor = (topUp: TopUp): Funding =>
      new Funding(this.backend, this.spec, accountId, { ...topUp, wanted: 1n }, () => this.readOwn());
    let topUp = last;
    if (!topUp || topUp.hasLapsed || isUnpaid(await this.payment())) {
      if (last) await this.backend.miden.sync();
      // The payment that was given up on may have come since.
      const late = last && (await fundingFor(last).arrived());
      if (late && late.length > 0 && (await fundingFor(last).receive(late))) return;
      const earlier = await fundingFor({ held, earlier: [], hasLapsed: false }).waiting(TRIAL_PATIENCE_MS);
      topUp = { held, earlier: idsOf(earlier), hasLapsed: false };
      await this.fund(accountId, 1n, { topUp }, { topUp: { ...topUp, hasLapsed: true } });
    }
    const lapsed = { topUp: { ...topUp, hasLapsed: true } };
    await this.collect(fundingFor(topUp), {}, lapsed).catch(async (error: unknown) => {
      if (hasCode(error, "TIMEOUT")) await this.save(lapsed);
      throw error;
    });
  }

  /** Waits for the payment and consumes it. `onArrival` is saved when it has come, and `onLoss` if it is known not to be coming. */
  private async collect(
    funding: Funding,
    onArrival: Partial<CurrentSession>,
    onLoss: Partial<CurrentSession>,
  ): Promise<void> {
    const arrived = async (): Promise<NoteEntry[] | undefined> => {
      const notes = (await hasTakenFunding(this.backend, this.spec, this.session))
        ? []
        : await funding.arrived();
      const payment = await this.payment();
      this.report(payment, !!notes);
      if (notes || !isUnpaid(payment)) return notes;
      await this.save(onLoss);
      throw inShort(
        "The payment to the session did not reach the network.",
        failure(
          "FUNDING_FAILED",
          "The payment that fund() made did not reach the chain, so it paid nothing.",
        ),
      );
    };
    this.call.isUndecided = true;
    for (let isReceived = false; !isReceived;) {
      const notes = await this.waitFor(arrived);
      await this.save(onArrival);
      isReceived = await funding.receive(notes);
    }
  }

  private payment(): Promise<FundingPayment> {
    return paymentUnder(this.backend, this.session.fundingKey);
  }

  /** Keeps the call's outcome up to date, in case it fails from here on. */
  private report(payment: FundingPayment, hasArrived: boolean): void {
    const { call } = this;
    call.transactionIds = payment.transactionId ? [payment.transactionId] : [];
    call.hasPaid = hasArrived;
    call.isUndecided = !hasArrived && (payment.status === "unknown" || payment.status === "open");
  }

  private waitFor(arrived: () => Promise<NoteEntry[] | undefined>): Promise<NoteEntry[]> {
    const { pollIntervalMs: intervalMs = 3000, maxWaitMs: timeoutMs = 60_000 } = this.options;
    void loadPipeline().then(({ warmUpProver }) => warmUpProver(this.backend));
    const slowDown = this.backend.miden.syncLoop.demand(EAGER_INTERVAL_MS);
    const timer = setTimeout(slowDown, EAGER_MS);
    return until(this.backend, arrived, { intervalMs, timeoutMs }, () =>
      inShort(
        "The funds have not arrived yet.",
        failure(
          "TIMEOUT",
          `The funding has not arrived${this.backend.chain.facts.fee.least > 0n ? ", or lacks the token that pays this chain's fees" : ""}. Call initialize() to keep waiting, or topUp() to fund again.`,
        ),
      ),
    ).finally(() => {
      clearTimeout(timer);
      slowDown();
    });
  }

  private isOurs(current: CurrentSession | null): current is CurrentSession {
    return current?.startedAt === this.session.startedAt;
  }

  private changed(current: CurrentSession | null, change: Partial<CurrentSession>): CurrentSession | null {
    return this.isOurs(current) ? { ...current, wasFunded: wasFunded(current), ...change } : current;
  }

  private async save(change: Partial<CurrentSession>): Promise<void> {
    const saved = await updateSession(this.backend, this.spec, (current) => this.changed(current, change));
    if (!this.isOurs(saved)) throw wasReset();
    this.session = saved;
  }

  /** The key stays in the store, whatever signer there is. */
  private async create(): Promise<HexId> {
    const {
      storageMode = "public",
      authScheme = "ecdsa",
      mutable,
      vault = false,
    } = this.options.walletOptions ?? {};
    const { id: accountId } = await newWallet(
      this.backend,
      { storageMode, authScheme, mutable },
      { signer: false, vault },
      // It must never be seen as one of the user's own wallets.
      (id) => writeSession(this.backend, this.spec, (current) => this.changed(current, { accountId: id })),
    );
    if (vault) await vaultedSessions.save(this.backend.store, accountId, true);
    await this.save({ accountId });
    return accountId;
  }

  /** `before` is saved first, and `onRefusal` if nothing was paid. The key of a payment that is unsent or undecided is used again. */
  private async fund(
    accountId: HexId,
    wanted: bigint,
    before: Partial<CurrentSession>,
    onRefusal: Partial<CurrentSession>,
  ): Promise<void> {
    await this.unlessEnded(requireRegistered(this.backend, accountId));
    const isReused = ["unsent", "open", "pending"].includes((await this.payment()).status);
    const idempotencyKey = isReused ? this.session.fundingKey! : `session/${toHex(randomBytes(16))}`;
    const pay = async (): Promise<unknown> =>
      this.options.fund(encodeAddress(accountId, this.backend.prefix), {
        idempotencyKey,
      });
    const awaitedIntake = fundingIn(await readIntake(this.backend, accountId), this.spec) + wanted;
    await this.save({ ...before, fundingKey: idempotencyKey, awaitedIntake });
    // The payment may come from outside this library, and the wallet's key is in no phrase.
    await (await saverOf(this.backend))?.save({ accountId }).catch(async (error: unknown) => {
      await this.save(onRefusal);
      throw error;
    });
    this.call.isUndecided = true;
    const [ended] = await this.unlessEnded(Promise.allSettled([pay()]));
    if (ended.status === "fulfilled" || mayHavePaid(ended.reason)) return;
    // An app may turn a payment's error into one of its own, or fail after the payment.
    if (["open", "pending", "committed"].includes((await this.payment()).status)) return;
    this.call.isUndecided = false;
    await this.save(onRefusal);
    throw inShort(
      ended.reason instanceof MidenError ? ended.reason.shortMessage : "The session could not be funded.",
      failure("FUNDING_FAILED", `fund() failed: ${messageOf(ended.reason)}`, ended.reason),
    );
  }

  /** A `fund` that never settles must not hold the session's lock past a reset or an unmount. */
  private async unlessEnded<T>(work: Promise<T>): Promise<T> {
    const reset = new AbortController();
    const unsubscribe = this.backend.miden.events.on("change", () => {
      this.readOwn().catch((error: unknown) => reset.abort(error));
    });
    return withSignals([this.backend.signal, reset.signal], (signal) => abortable(work, signal)).finally(
      unsubscribe,
    );
  }

  private async readOwn(): Promise<SessionState> {
    const state = await readSession(this.backend, this.spec);
    if (state.current?.startedAt !== this.session.startedAt) throw wasReset();
    return state;
  }
}

async function runFlow(
  call: Call,
  spec: SessionSpec,
  options: SessionOptions,
  task: SessionTask,
): Promise<void> {
  const { backend } = call;
  const { current, isFunded } = await readSession(backend, spec);
  const live = isExpired(current) ? null : current;
  // The record may lag behind what the read has found.
  if (live && (isFunded || live.funding === "received")) {
    await updateSession(backend, spec, (session) =>
      session?.startedAt === live.startedAt ? { ...session, funding: "received" } : session,
    );
    live.funding = "received";
  }
  if (live && isToppingUp(live)) return new Flow(call, spec, options, live).run(task);
  if (live && isFunded && task !== "topUp") return;
  if (task === "resume" && (!live || live.funding === "refused" || live.funding === "received")) return;
  const startedAt = Math.max(Date.now(), (current?.startedAt ?? 0) + 1);
  const fresh = {
    startedAt,
    accountId: null,
    expiresAt: spec.ttlMs === null ? null : startedAt + spec.ttlMs,
    funding: "due",
  } as const;
  if (!live) await updateSession(backend, spec, () => fresh);
  await new Flow(call, spec, options, live ?? fresh).run(task);
}

/** Callers in one tab share a run; other tabs wait for its lock and then find the work done. */
export function advanceSession(miden: Miden, options: SessionOptions, task: SessionTask): Promise<void> {
  return perform(miden, null, {}, (backend, call) => {
    call.letPass();
    requireOptions(options);
    const spec = parseSpec(options, backend.prefix);
    if (typeof options.fund !== "function") throw badField("fund", "it is not a function.");
    parseStorageMode(options.walletOptions?.storageMode, "walletOptions.storageMode");
    parseAuthScheme(options.walletOptions?.authScheme, "walletOptions.authScheme");
    parseFlag(options.walletOptions?.vault, "walletOptions.vault");
    return backend.miden.part(SessionRuns).share(spec.key, task, null, async (shared) => {
      // A top-up that is asked for while one is unfinished is that one.
      const actual =
        task === "topUp" && isToppingUp((await readSession(backend, spec)).current) ? "resume" : task;
      return backend.lock(`session:${spec.key}`, () => runFlow(shared, spec, options, actual), {
        signal: backend.signal,
      });
    });
  });
}

/** Creates, funds and fills a session wallet, or finishes doing so. `fund` is called once, however often this is. */
export function initializeSession(miden: Miden, options: SessionOptions): Promise<void> {
  return advanceSession(miden, options, "initialize");
}

/** Calls `fund` again, and consumes what it sends. If a top-up is unfinished, as after a reload, it finishes that one instead. */
export function topUpSession(miden: Miden, options: SessionOptions): Promise<void> {
  return advanceSession(miden, options, "topUp");
}

/** Ends the session. Its wallet keeps its key, and is listed as abandoned for as long as it holds anything. */
export function resetSession(miden: Miden, options: Omit<SessionOptions, "fund"> = {}): Promise<void> {
  return act(miden, async (backend) => {
    const spec = parseSpec(options, backend.prefix);
    await readSession(backend, spec);
    backend.miden.part(SessionRuns).forget(spec.key);
    await updateSession(backend, spec, () => null);
  });
}
