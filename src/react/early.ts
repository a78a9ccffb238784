import { useEffect, useState } from "react";
import type { Host } from "../core/runtime/backend";
import { ignore } from "../values/async";
import { useLatest, useRuntime } from "./context";

/**
 * A read's answer from the stored rows, from before the provider is ready until the read itself has one. `key` names
 * what is read, and is null while there is nothing to wait for.
 */
export function useEarly<T>(
  key: string | null,
  read: (miden: Host) => Promise<T | undefined>,
): T | undefined {
  const { miden } = useRuntime();
  const latest = useLatest(read);
  const [found, setFound] = useState<{ miden: Host; key: string; value: T | undefined }>();
  useEffect(() => {
    if (key === null || miden.status.getState().isReady) return undefined;
    let isWanted = true;
    latest
      .current(miden)
      .then((value) => isWanted && value !== undefined && setFound({ miden, key, value }), ignore);
    return () => {
      isWanted = false;
      setFound(undefined);
    };
  }, [miden, key, latest]);
  return found?.miden === miden && found.key === key ? found.value : undefined;
}
