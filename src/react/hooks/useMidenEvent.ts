import { useEffect } from "react";
import type { MidenEvents } from "../../core/runtime/events";
import { useLatest, useRuntime } from "../context";

/**
 * Calls the newest `handler` with each event of one kind, while the component is mounted.
 *
 * @example
 * useMidenEvent("noteReceived", ({ to, assets }) => to === accountId && toast(assets));
 */
export function useMidenEvent<Name extends keyof MidenEvents>(
  name: Name,
  handler: (event: MidenEvents[Name]) => void,
): void {
  const { miden } = useRuntime();
  const latest = useLatest(handler);
  useEffect(() => miden.on(name, (event) => latest.current(event)), [miden, name, latest]);
}
