import { replaceEqualDeep, useQuery } from "@tanstack/react-query";
import { useCallback, useMemo } from "react";
import { useStore } from "zustand";
import { act } from "../core/runtime/action";
import type { Backend } from "../core/runtime/backend";
import { toMidenError } from "../core/runtime/errors";
import type { Topic } from "../core/runtime/events";
import { ignore } from "../values/async";
import type { HookError } from "../values/errors";
import { useRuntime, useStatus, type Runtime } from "./context";

export interface QueryState {
  /** Whether the first answer has yet to come. It is false while the hook is idle. */
  isLoading: boolean;
  /** Why the read failed, or null. */
  error: HookError | null;
  /** Reads again. The hook updates by itself, so this is rarely needed. */
  refetch: () => Promise<void>;
}

/** The shape of a query's state, for an app's own hooks. No hook here returns it. */
export interface QueryResult<T> extends QueryState {
  data: T | null;
}

export interface Read<Data, Selected = Data> {
  /** Strings and numbers only: no bigint, SDK object or secret. */
  key: readonly (string | number | null)[];
  /** The changes that make it stale. */
  topics: readonly Topic[];
  read(backend: Backend): Promise<Data>;
  /** Whether an open store is enough, although its node cannot be used. */
  needsNoNode?: boolean;
  /** Narrows shared data, so that a component renders only when its part changes. */
  select?(data: Data): Selected;
}

/** What the cache holds of a read. An app may dehydrate its QueryClient, and bigints and private data must not go along. */
export class Held<Data> {
  readonly #data: Data;

  constructor(data: Data) {
    this.#data = data;
  }

  static open<Data>(held: Held<Data> | undefined): Data | undefined {
    return held instanceof Held ? held.#data : undefined;
  }
}

/** Keeps the objects that have not changed, in the cache and in what a component selects. */
function share(before: unknown, after: unknown): unknown {
  if (!(before instanceof Held && after instanceof Held)) return replaceEqualDeep(before, after);
  const shared: unknown = replaceEqualDeep(Held.open(before), Held.open(after));
  return shared === Held.open(before) ? before : new Held(shared);
}

/** Refetches exactly the queries that a change made stale, and after a sync those that had failed. */
export function connectQueries({ miden, queryClient, scope, removals }: Runtime): () => void {
  // Nothing was tracking changes until now.
  void queryClient.invalidateQueries({ queryKey: scope, refetchType: "none" });
  const subscriptions = [
    // An app may clear its QueryClient. A render gives each hook a new query.
    queryClient.getQueryCache().subscribe(({ type, query }) => {
      if (type === "removed" && query.queryKey[1] === scope[1] && query.getObserversCount() > 0)
        removals.setState((count) => count + 1);
    }),
    // What was read from a store that has closed may be wrong by the time it opens again.
    miden.status.subscribe(({ backend }, before) => {
      if (before.backend && !backend) queryClient.removeQueries({ queryKey: scope });
    }),
    miden.events.on("change", (topics) => {
      const stale = queryClient.getQueryCache().findAll({
        queryKey: scope,
        predicate: ({ meta }) =>
          topics.has("all") || (meta?.topics as Topic[]).some((topic) => topics.has(topic)),
      });
      const filters = {
        queryKey: scope,
        predicate: (query: unknown) => (stale as unknown[]).includes(query),
      };
      // Invalidating does not restart a query's first fetch, which may have read the old state.
      if (stale.length > 0)
        void queryClient.cancelQueries(filters).then(() => queryClient.invalidateQueries(filters));
    }),
    miden.events.on("sync", () => {
      void queryClient.refetchQueries(
        {
          queryKey: scope,
          type: "active",
          predicate: ({ state }) =>
            /^(NODE_UNREACHABLE|ACCOUNT_NOT_FOUND|WORKER_FAILED|TAB_FROZEN)$/.test(
              toMidenError(state.error).code,
            ),
        },
        { cancelRefetch: false },
      );
    }),
  ];
  return () => {
    for (const unsubscribe of subscriptions) unsubscribe();
    // By then the components have let go of their queries.
    queueMicrotask(() =>
      queryClient.removeQueries({ queryKey: scope, predicate: (query) => query.getObserversCount() === 0 }),
    );
  };
}

const badInput = new WeakMap<Runtime, Map<string, Error>>();

/** Bad input gives the same error object on every render, so that an effect on `error` does not loop. */
function stableError(runtime: Runtime, cause: unknown): Error {
  const error = toMidenError(cause);
  const errors = badInput.get(runtime) ?? new Map<string, Error>();
  if (errors.size > 100) errors.clear();
  if (!errors.has(error.message)) errors.set(error.message, error);
  badInput.set(runtime, errors);
  return errors.get(error.message)!;
}

/**
 * The base of every query hook. `describe` checks the hook's arguments: it returns null to stay idle, and what it
 * throws becomes `error`. It is given the network's address prefix.
 */
export function useRead<Data, Selected = Data>(
  describe: (prefix: string, isReady: boolean) => Read<Data, Selected> | null,
): QueryState & { data: Selected | undefined } {
  const runtime = useRuntime();
  const { miden, queryClient, scope } = runtime;
  useStore(runtime.removals);
  const isReady = useStatus((status) => status.isReady);
  const startError = useStatus((status) => (status.isReady ? null : status.error));
  let read: Read<Data, Selected> | null = null;
  let inputError: Error | null = null;
  try {
    read = describe(miden.identity.prefix, isReady);
  } catch (cause) {
    inputError = stableError(runtime, cause);
  }

  const isOpen = useStatus((status) => !!read?.needsNoNode && !!status.backend);
  const isEnabled = (isReady || isOpen) && read !== null;
  const {
    data,
    error: thrown,
    refetch: refetchQuery,
  } = useQuery(
    {
      queryKey: [...scope, ...(isEnabled ? read!.key : ["idle"])],
      queryFn: async () =>
        new Held(await (isOpen ? miden.opened().then(read!.read) : act(miden, read!.read))),
      select: read?.select
        ? (held: Held<Data>) => {
            const data = Held.open(held);
            return data === undefined ? undefined : read.select!(data);
          }
        : (Held.open as (held: Held<Data>) => Selected | undefined),
      meta: { topics: read?.topics ?? [] },
      enabled: isEnabled,
      // An app's own QueryClient may have other defaults.
      staleTime: ({ state }) => (state.data instanceof Held ? Infinity : 0),
      // The idle query sets no timer, which a server or a discarded render would leave behind.
      gcTime: isEnabled ? 60_000 : Infinity,
      networkMode: "always",
      retry: false,
      throwOnError: false,
      placeholderData: undefined,
      refetchInterval: false,
      refetchOnWindowFocus: false,
      refetchOnReconnect: false,
      refetchOnMount: true,
      structuralSharing: share,
    },
    queryClient,
  );
  const refetch = useCallback(async (): Promise<void> => {
    if (!isEnabled) return;
    await miden.status.getState().backend?.changes.refresh().catch(ignore);
    await refetchQuery();
  }, [isEnabled, miden, refetchQuery]);

  const error = useMemo(() => thrown && toMidenError(thrown), [thrown]);
  const failure = inputError ?? (read && (isOpen ? error : (startError ?? error)));
  const shown = isEnabled ? data : undefined;
  return {
    data: shown,
    isLoading: read !== null && shown === undefined && !failure,
    error: failure,
    refetch,
  };
}
