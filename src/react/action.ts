import { useCallback, useMemo, useState } from "react";
import { createStore, useStore, type StoreApi } from "zustand";
import type {
  TransactionOptions,
  TransactionResult,
  TransactionStage,
  WaitingOn,
} from "../core/pipeline/plan";
import { toMidenError } from "../core/runtime/errors";
import { notify } from "../core/runtime/events";
import type { Miden } from "../core/runtime/miden";
import type { HookError } from "../values/errors";
import type { TransactionStatus } from "../values/statuses";
import { useRuntime } from "./context";
import { useTransactionStatus } from "./status";

export interface ErrorState {
  /** Why the last call failed, or null. The call also rejects with it. */
  error: HookError | null;
  /** Forgets the last call's result and error. A call that is running goes on. */
  reset: () => void;
}

export interface ActionState<Result> extends ErrorState {
  /** What the last successful call gave, or null. */
  result: Result | null;
  /** Whether a call is running. */
  isLoading: boolean;
}

export interface TransactionState<Result> extends ActionState<Result> {
  /** How far the call has come. `"complete"` means submitted, and a failure returns to `"idle"`. */
  stage: TransactionStage;
  /** What the call is waiting for, if anything: its turn in the queue, a sync or the signer. */
  waitingOn: WaitingOn;
  /** Where the last call's transaction stands on chain. Null while a call runs, and after one that submitted nothing. */
  status?: TransactionStatus | null;
}

/** The shape of an action's state, for an app's own hooks. No hook here returns it. */
export interface MutationResult<TData, TVariables> extends ErrorState {
  mutate: (variables: TVariables) => Promise<TData>;
  data: TData | null;
  isLoading: boolean;
  stage: TransactionStage;
}

interface Progress {
  stage: TransactionStage;
  waitingOn: WaitingOn;
}

interface Calls<Result> {
  /** In the order they began. */
  running: ReadonlyMap<object, Progress>;
  result: Result | null;
  error: HookError | null;
  /** Whether the last call to end succeeded. */
  succeeded: boolean;
}

type Report = (progress: Partial<Progress>) => void;
type Action<Args extends unknown[], Result> = (miden: Miden, ...args: Args) => Promise<Result>;

const NO_CALLS: Calls<never> = { running: new Map(), result: null, error: null, succeeded: false };

async function track<Result>(
  store: StoreApi<Calls<Result>>,
  work: (report: Report) => Promise<Result>,
): Promise<Result> {
  const call = {};
  const running = (): Map<object, Progress> => new Map(store.getState().running);
  /** A call that began before `reset()` still finishes, but no longer shows. */
  const end = (outcome: Partial<Calls<Result>>): void => {
    const others = running();
    if (others.delete(call)) store.setState({ ...outcome, running: others });
  };
  store.setState({ running: running().set(call, { stage: "executing", waitingOn: null }), error: null });
  try {
    const result = await work((progress) => {
      const known = store.getState().running.get(call);
      // These two stages show when the call ends, together with its result or error.
      if (!known || progress.stage === "complete" || progress.stage === "idle") return;
      store.setState({ running: running().set(call, { ...known, ...progress }) });
    });
    end({ result, succeeded: true });
    return result;
  } catch (cause) {
    const error = toMidenError(cause);
    end({ error, succeeded: false });
    throw error;
  }
}

/** With several calls running, `stage` and `waitingOn` are those of the oldest. */
function useCalls<Args extends unknown[], Result>(
  work: (miden: Miden, report: Report, ...args: Args) => Promise<Result>,
): [(...args: Args) => Promise<Result>, Omit<TransactionState<Result>, "status">] {
  const { miden } = useRuntime();
  // A new runtime, as after a switch of signer, starts with nothing of the old one's. A hot reload would empty a memo.
  const [stores] = useState(() => new WeakMap<Miden, StoreApi<Calls<Result>>>());
  const store = stores.get(miden) ?? createStore<Calls<Result>>(() => NO_CALLS);
  stores.set(miden, store);
  const reset = useCallback(() => store.setState(NO_CALLS), [store]);
  const run = useMemo(
    () =>
      (...args: Args) =>
        track(store, (report) => work(miden, report, ...args)),
    [miden, store, work],
  );
  const { running, result, error, succeeded } = useStore(store);
  const [oldest] = running.values();
  const progress: Progress = oldest ?? { stage: succeeded ? "complete" : "idle", waitingOn: null };
  return [run, { ...progress, isLoading: running.size > 0, result, error, reset }];
}

/** The state of any action hook. `action` must keep its identity between renders. */
export function useAction<Args extends unknown[], Result>(
  action: Action<Args, Result>,
): [(...args: Args) => Promise<Result>, ActionState<Result>] {
  const work = useMemo(
    () =>
      (miden: Miden, _report: Report, ...args: Args) =>
        action(miden, ...args),
    [action],
  );
  const [run, { result, isLoading, error, reset }] = useCalls(work);
  return [run, { result, isLoading, error, reset }];
}

/** The same for an action on the pipeline, with its stages. `idOf` gives a result's last transaction. */
export function useTransactionAction<Options extends TransactionOptions, Result>(
  action: Action<[Options], Result>,
  idOf: (result: Result) => string = (result) => (result as TransactionResult).transactionId,
): [(options: Options) => Promise<Result>, TransactionState<Result>] {
  const work = useMemo(
    () => (miden: Miden, report: Report, options: Options) =>
      action(miden, {
        ...options,
        onStage(stage) {
          report({ stage });
          notify(options?.onStage, stage);
        },
        onWaiting(waitingOn) {
          report({ waitingOn });
          notify(options?.onWaiting, waitingOn);
        },
      }),
    [action],
  );
  const [run, state] = useCalls(work);
  const { isLoading, stage, result, error } = state;
  const isSubmitted = !isLoading && stage === "complete";
  const failed = isLoading ? null : error?.transactionId;
  const status = useTransactionStatus(isSubmitted ? idOf(result!) : (failed ?? null));
  return [run, { ...state, status: status ?? (isSubmitted ? "pending" : null) }];
}

/** An action without state, bound to the provider's runtime. */
export function useBound<Args extends unknown[], Result>(
  action: Action<Args, Result>,
): (...args: Args) => Promise<Result> {
  const { miden } = useRuntime();
  return useMemo(
    () =>
      (...args: Args) =>
        action(miden, ...args),
    [action, miden],
  );
}
