import type { QueryClient } from "@tanstack/react-query";
import { createContext, useContext, useInsertionEffect, useRef, type Context } from "react";
import { useStore, type StoreApi } from "zustand";
import type { MidenRuntime, Status } from "../core/runtime/runtime";
import { failure } from "../values/errors";

export interface Runtime {
  miden: MidenRuntime;
  queryClient: QueryClient;
  /** Starts every query key, so that runtimes which share a `QueryClient` never see each other's data. */
  scope: readonly ["miden", string];
  /** Counts the queries that an app has taken out of the cache while they were in use. */
  removals: StoreApi<number>;
}

export const RuntimeContext: Context<Runtime | null> = /* @__PURE__ */ createContext<Runtime | null>(null);

export function useRuntime(): Runtime {
  const runtime = useContext(RuntimeContext);
  if (!runtime) throw failure("NO_PROVIDER", "This hook must be used inside <MidenProvider>.");
  return runtime;
}

export function useStatus<T>(select: (status: Status) => T): T {
  return useStore(useRuntime().miden.status, select);
}

/** The newest value, for callbacks and effects that should not restart when it changes. */
export function useLatest<T>(value: T): { readonly current: T } {
  const ref = useRef(value);
  useInsertionEffect(() => {
    ref.current = value;
  });
  return ref;
}

let count = 0;

/** A name that is unique in this page. It is not random, since Next.js refuses that while it prerenders. */
export const uniqueName = (): string => String(++count);
