import { useEffect } from "react";
import type { MidenEvents } from "../../core/runtime/events";
import { useLatest, useRuntime } from "../context";

export function useMidenEvent<Name extends keyof MidenEvents>(
  name: Name,
  handler: (event: MidenEvents[Name]) => void,
): void {
  const { miden } = useRuntime();
  const latest = useLatest(handler);
  useEffect(() => miden.on(name, (event) => latest.current(event)), [miden, name, latest]);
}
