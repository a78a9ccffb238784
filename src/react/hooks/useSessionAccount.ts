import { useCallback, useEffect, useMemo } from "react";
import { useStore } from "zustand";
import { AssetCache, withMetadata, type AssetBalance } from "../../core/accounts/assets";
import { encodeAddress } from "../../core/runtime/ids";
import { advanceSession, resetSession } from "../../core/sessions/flow";
import { SessionRuns } from "../../core/sessions/runs";
import {
  awaitedOption,
  isExpired,
  isToppingUp,
  parseSpec,
  readSession,
  stepOf,
  type SessionAccountStep,
  type SessionOptions,
} from "../../core/sessions/state";
import { sweepSession, type SweepOptions, type SweepResult } from "../../core/sessions/sweep";
import { ignore } from "../../values/async";
import type { HookError } from "../../values/errors";
import { useLatest, useRuntime } from "../context";
import { useRead } from "../query";
import { useAssetMap } from "../reads";
import { useRenderAt } from "../render-at";

/** Components with the same `storagePrefix` and `owner` share one session. */
export type UseSessionAccountOptions = SessionOptions;

/** An earlier session wallet that still holds funds. */
export interface AbandonedSession {
  /** An address. */
  accountId: string;
  /** What it holds. */
  assets: AssetBalance[];
  /** Its stakes, payments to it that it has not consumed, and those of a sweep that its owner has not. */
  noteIds: string[];
  /** Sends that to the owner. */
  sweep: (options?: Omit<SweepOptions, "accountId">) => Promise<SweepResult>;
}

/** A session's state is stored, so it is the same after a reload and in every tab. */
export interface UseSessionAccountReturn {
  /** Runs the steps that are missing. On a session that has run empty, it funds again. */
  initialize: () => Promise<void>;
  /** The address of the session's wallet, or null. */
  sessionAccountId: string | null;
  /** Whether the wallet has been funded, still has a balance, and has not expired. */
  isReady: boolean;
  /** Whether it has been funded and has not expired, whatever its balance. It stays true while all is staked. */
  isFunded?: boolean;
  /** How far the set-up has come. */
  step: SessionAccountStep;
  /** Why the set-up or a read failed, or null. */
  error: HookError | null;
  /** Ends the session. The wallet's key is kept, and its funds show under `abandoned`. */
  reset: () => void;
  /** True until the stored session has been read. */
  isLoading: boolean;
  /** What the wallet holds, in base units. */
  balance: bigint;
  /** When `ttlMs` runs out, in milliseconds, or null. */
  expiresAt: number | null;
  /** Whether that time has passed. */
  isExpired: boolean;
  /** The wait for the funding has run out, and nothing shows whether `fund` paid. `topUp()` calls it again. */
  isFundingUnknown?: boolean;
  /** A sweep's payment still waits to be consumed for the owner. `sweep()` does that. */
  isSweepUnfinished?: boolean;
  /** Calls `fund` again. */
  topUp: () => Promise<void>;
  /** Consumes what waits for the wallet, takes back its stakes where it can, and sends every asset to the owner. */
  sweep: (options?: SweepOptions) => Promise<SweepResult>;
  /** Earlier sessions that still hold funds. */
  abandoned: AbandonedSession[];
}

/**
 * Gives a throw-away wallet that the user funds once, and that then transacts without prompts.
 *
 * A session's state is stored, so it is the same after a reload and in every tab. See
 * `docs/guides/sessions.md`.
 *
 * @category Signers and sessions
 * @example
 * ```tsx
 * export function Chips({ from, assetId }: { from: string; assetId: string }) {
 *   const { send } = useSend();
 *   const session = useSessionAccount({
 *     owner: from,
 *     assetId,
 *     fund: (to, { idempotencyKey }) =>
 *       send({ from, to, assetId, amount: 20n, idempotencyKey }),
 *   });
 *   if (!session.isFunded)
 *     return (
 *       <button onClick={session.initialize}>Buy chips ({session.step})</button>
 *     );
 *   return (
 *     <button onClick={() => session.sweep().then(session.reset)}>
 *       Cash out {String(session.balance)}
 *     </button>
 *   );
 * }
 * ```
 */
export function useSessionAccount(options: UseSessionAccountOptions): UseSessionAccountReturn {
  const { miden } = useRuntime();
  const latest = useLatest(options);
  const {
    data,
    isLoading,
    error: readError,
  } = useRead((prefix) => {
    if (awaitedOption(options)) return null;
    const spec = parseSpec(options, prefix);
    return {
      key: ["session", spec.key, spec.assetId, String(spec.minFunding)],
      topics: ["sessions", "accounts", "notes", "outbox", "claims", "orders"],
      async read(backend) {
        const state = await readSession(backend, spec);
        await backend
          .part(AssetCache)
          .ensure(state.abandoned.flatMap(({ assets }) => assets.map(({ assetId }) => assetId)));
        return { ...state, key: spec.key };
      },
    };
  });
  const key = data?.key;
  const current = data?.current ?? null;
  const error = useStore(miden.part(SessionRuns).errors, (errors) => (key ? errors[key] : null)) ?? readError;
  const step = data ? stepOf(data) : "idle";
  const isUnfinished = step !== "idle" && step !== "ready";
  const isResumable = isUnfinished || (isToppingUp(current) && !isExpired(current));
  useRenderAt(current?.expiresAt ?? null);

  // Finishes what a reload, or another tab that has closed, left half done.
  useEffect(() => {
    if (key && isResumable && !error && !miden.part(SessionRuns).isBusy(key))
      advanceSession(miden, latest.current, "resume").catch(ignore);
  }, [miden, key, isResumable, error, latest]);

  const sweep = useCallback(
    (target?: SweepOptions) => sweepSession(miden, latest.current, target),
    [miden, latest],
  );
  const metadata = useAssetMap();
  const earlier = data?.abandoned;
  const abandoned = useMemo(
    () =>
      (earlier ?? []).map(({ accountId, assets, noteIds }): AbandonedSession => ({
        accountId,
        noteIds,
        assets: withMetadata(assets, metadata),
        sweep: (target) => sweep({ ...target, accountId }),
      })),
    [earlier, metadata, sweep],
  );

  return {
    initialize: useCallback(() => advanceSession(miden, latest.current, "initialize"), [miden, latest]),
    topUp: useCallback(() => advanceSession(miden, latest.current, "topUp"), [miden, latest]),
    reset: useCallback(() => {
      if (!awaitedOption(latest.current)) resetSession(miden, latest.current).catch(console.error);
    }, [miden, latest]),
    sweep,
    sessionAccountId: current?.accountId ? encodeAddress(current.accountId, miden.identity.prefix) : null,
    isReady: step === "ready",
    isFunded: !!data?.wasFunded && !isExpired(current),
    step: error && isUnfinished ? "idle" : step,
    error,
    isLoading,
    balance: data?.balance ?? 0n,
    expiresAt: current?.expiresAt ?? null,
    isExpired: isExpired(current),
    // A payment may be on its way for as long as the wait lasts.
    isFundingUnknown: !!data?.isFundingUnknown && !!error,
    isSweepUnfinished: !!data?.isSweepUnfinished,
    abandoned,
  };
}
