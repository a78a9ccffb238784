import { useEffect } from "react";
import type { MidenEvents } from "../../core/runtime/events";
import { useLatest, useRuntime } from "../context";

/**
 * Calls a function each time something happens, such as a note arriving, while the component is mounted.
 *
 * {@link MidenEvents} lists the events. Each tab raises its own.
 *
 * @param name - The kind of event.
 * @param handler - It may be a new function on every render.
 * @category Provider
 * @example
 * ```tsx
 * import { useState } from "react";
 *
 * export function Bell({ accountId }: { accountId: string }) {
 *   const [count, setCount] = useState(0);
 *   useMidenEvent("noteReceived", ({ to }) => {
 *     if (to && accountIdsEqual(to, accountId)) setCount((before) => before + 1);
 *   });
 *   return <p>New payments: {count}</p>;
 * }
 * ```
 */
export function useMidenEvent<Name extends keyof MidenEvents>(
  name: Name,
  handler: (event: MidenEvents[Name]) => void,
): void {
  const { miden } = useRuntime();
  const latest = useLatest(handler);
  useEffect(() => miden.on(name, (event) => latest.current(event)), [miden, name, latest]);
}
