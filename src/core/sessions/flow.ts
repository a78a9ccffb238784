import { encodeAddress, type HexId } from "../../values/account-id";
import { abortable, withSignals } from "../../values/async";
import { badField, failure, hasCode, messageOf, type MidenError } from "../../values/errors";
import { parseAuthScheme, parseStorageMode } from "../../values/options";
import { newWallet } from "../accounts/create";
import { AccountCache } from "../accounts/read";
import { NoteCache, type NoteEntry } from "../notes/read";
import { needsTrial, trialResults } from "../notes/trials";
import { act, requireOptions } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { until } from "../runtime/until";
import { collectOrThrow, giftsAmong } from "../transactions/collect";
import { SessionRuns } from "./runs";
import {
  fundingIn,
  isExpired,
  parseSpec,
  readSession,
  updateSession,
  type CurrentSession,
  type SessionOptions,
  type SessionSpec,
  type SessionState,
} from "./state";

/** `resume` only finishes what was begun. `topUp` calls `fund` whatever went before. */
export type Intent = "initialize" | "resume" | "topUp";

/** Funding usually commits within a block or two of `fund`, so for that long it is looked for more often. */
const EAGER_MS = 6000;
const EAGER_INTERVAL_MS = 400;
const TRIAL_PATIENCE_MS = 3000;

function wasReset(): MidenError {
  return failure("ABORTED", "The session was reset.");
}

/** One run of create, fund, consume. It does only the steps that are missing, under the session's lock. */
class Flow {
  constructor(
    private readonly backend: Backend,
    private readonly spec: SessionSpec,
    private readonly options: SessionOptions,
    private session: CurrentSession,
  ) {}

  async run(isTopUp: boolean): Promise<void> {
    const accountId = this.session.accountId ?? (await this.create());
    const held = fundingIn(
      (await this.backend.part(AccountCache).require(accountId, "session")).assets,
      this.spec,
    );
    const isActive = this.session.funding === "received" && held > 0n;
    const wanted = isActive ? 1n : this.spec.minFunding - held;
    const ignored = new Set(
      isTopUp && isActive ? (await this.gifts(accountId, TRIAL_PATIENCE_MS)).map(({ id }) => id) : [],
    );
    const isUnpaid = this.session.funding !== "requested" && this.session.funding !== "sent";
    // A `fund` that rejected may have paid all the same. Funds that are waiting are used before more are asked for.
    if (this.session.funding === "refused") await this.backend.miden.sync();
    const arrived = async (): Promise<NoteEntry[] | undefined> => {
      // Something else, such as useAutoConsume, may have consumed the funding.
      const gained = (await this.readOwn()).balance - held;
      if (gained > 0n && gained >= wanted) return [];
      const notes = (await this.gifts(accountId, 0)).filter(({ id }) => !ignored.has(id));
      const missing = wanted - (gained > 0n ? gained : 0n);
      return notes.length > 0 &&
        fundingIn(
          notes.flatMap(({ assets }) => assets),
          this.spec,
        ) >= missing
        ? notes
        : undefined;
    };
    /** A stranger's note can pass for funding and then fail. It is left out, and the wait goes on. */
    const receive = async (notes: NoteEntry[]): Promise<boolean> => {
      const failures = await collectOrThrow(this.backend, accountId, notes);
      for (const id of failures.keys()) ignored.add(id);
      return failures.size === 0 || (await arrived())?.length === 0;
    };

    const waiting = !isTopUp && isUnpaid && (await arrived());
    if (!waiting || !(await receive(waiting))) {
      if (isTopUp || isUnpaid) await this.fund(accountId, isActive);
      for (let isReceived = false; !isReceived;) {
        const notes = await this.waitFor(arrived);
        if (!isActive) await this.save({ funding: "sent" });
        isReceived = await receive(notes);
      }
    }
    await this.save({ funding: "received" });
  }

  private waitFor(arrived: () => Promise<NoteEntry[] | undefined>): Promise<NoteEntry[]> {
    const { pollIntervalMs: intervalMs = 3000, maxWaitMs: timeoutMs = 60_000 } = this.options;
    this.backend.store.provers.warmUp();
    const slowDown = this.backend.miden.syncLoop.demand(EAGER_INTERVAL_MS);
    const timer = setTimeout(slowDown, EAGER_MS);
    return until(this.backend, arrived, { intervalMs, timeoutMs }, () =>
      failure(
        "TIMEOUT",
        "The funding has not arrived. Call initialize() to keep waiting, or topUp() to fund again.",
      ),
    ).finally(() => {
      clearTimeout(timer);
      slowDown();
    });
  }

  private async save(change: Partial<CurrentSession>): Promise<void> {
    const isOurs = (current: CurrentSession | null): current is CurrentSession =>
      current?.startedAt === this.session.startedAt;
    const saved = await updateSession(this.backend, this.spec, (current) =>
      isOurs(current) ? { ...current, ...change } : current,
    );
    if (!isOurs(saved)) throw wasReset();
    this.session = saved;
  }

  /** The key stays in the store, whatever signer there is. */
  private async create(): Promise<HexId> {
    const { storageMode = "public", authScheme = "ecdsa", mutable } = this.options.walletOptions ?? {};
    const { id: accountId } = await newWallet(this.backend, { storageMode, authScheme, mutable }, false);
    await this.save({ accountId });
    return accountId;
  }

  private async fund(accountId: HexId, isActive: boolean): Promise<void> {
    const record = (funding: CurrentSession["funding"]): Promise<void> =>
      this.save(isActive ? {} : { funding });
    const before = this.session.funding;
    const call = async (): Promise<unknown> =>
      this.options.fund(encodeAddress(accountId, this.backend.miden.identity.prefix));
    await record("requested");
    const [outcome] = await this.unlessEnded(Promise.allSettled([call()]));
    if (outcome.status === "fulfilled" || hasCode(outcome.reason, "SUBMISSION_UNKNOWN"))
      return record("sent");
    await record(before === "requested" || before === "sent" ? before : "refused");
    throw failure("FUNDING_FAILED", `fund() failed: ${messageOf(outcome.reason)}`, outcome.reason);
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

  /** The waiting notes of the session's asset. */
  private async gifts(accountId: HexId, patienceMs: number): Promise<NoteEntry[]> {
    const notes = (await this.backend.part(NoteCache).read()).filter(
      ({ assets }) => fundingIn(assets, this.spec) > 0n,
    );
    return giftsAmong(
      notes,
      accountId,
      notes.some(needsTrial) ? await trialResults(this.backend, accountId, patienceMs) : {},
    );
  }
}

async function runFlow(
  backend: Backend,
  spec: SessionSpec,
  options: SessionOptions,
  intent: Intent,
): Promise<void> {
  const { current, isFunded } = await readSession(backend, spec);
  const live = isExpired(current) ? null : current;
  if (live && isFunded && live.funding !== "received") {
    await updateSession(backend, spec, (session) =>
      session?.startedAt === live.startedAt ? { ...session, funding: "received" } : session,
    );
    live.funding = "received";
  }
  if (live && isFunded && intent !== "topUp") return;
  if (intent === "resume" && (!live || live.funding === "refused" || live.funding === "received")) return;
  const startedAt = Math.max(Date.now(), (current?.startedAt ?? 0) + 1);
  const fresh = {
    startedAt,
    accountId: null,
    expiresAt: spec.ttlMs === null ? null : startedAt + spec.ttlMs,
    funding: "due",
  } as const;
  if (!live) await updateSession(backend, spec, () => fresh);
  await new Flow(backend, spec, options, live ?? fresh).run(intent === "topUp");
}

/** Callers in one tab share a run; other tabs wait for its lock and then find the work done. */
export function advanceSession(miden: Miden, options: SessionOptions, intent: Intent): Promise<void> {
  return act(miden, (backend) => {
    requireOptions(options);
    const spec = parseSpec(options, backend.miden.identity.prefix);
    if (typeof options.fund !== "function") throw badField("fund", "it is not a function.");
    parseStorageMode(options.walletOptions?.storageMode, "walletOptions.storageMode");
    parseAuthScheme(options.walletOptions?.authScheme, "walletOptions.authScheme");
    return backend.miden.part(SessionRuns).share(spec.key, intent, () =>
      backend.lock(`session:${spec.key}`, () => runFlow(backend, spec, options, intent), {
        signal: backend.signal,
      }),
    );
  });
}

/** Creates, funds and fills a session wallet, or finishes doing so. `fund` is called once, however often this is. */
export function initializeSession(miden: Miden, options: SessionOptions): Promise<void> {
  return advanceSession(miden, options, "initialize");
}

/** Calls `fund` again, and consumes what it sends. */
export function topUpSession(miden: Miden, options: SessionOptions): Promise<void> {
  return advanceSession(miden, options, "topUp");
}

/** Ends the session. Its wallet keeps its key, and is listed as abandoned for as long as it holds anything. */
export function resetSession(miden: Miden, options: Omit<SessionOptions, "fund"> = {}): Promise<void> {
  return act(miden, async (backend) => {
    const spec = parseSpec(options, backend.miden.identity.prefix);
    await readSession(backend, spec);
    backend.miden.part(SessionRuns).forget(spec.key);
    await updateSession(backend, spec, () => null);
  });
}
