import { useEffect, useReducer } from "react";
import { parseDuration } from "../values/arguments";

/** Renders again once the clock has reached `time`. */
export function useRenderAt(time: number | null): void {
  const [renders, render] = useReducer((count: number) => count + 1, 0);
  useEffect(() => {
    if (time === null || Date.now() >= time) return undefined;
    const timer = setTimeout(render, parseDuration(Math.max(0, time - Date.now()), "time"));
    return () => clearTimeout(timer);
  }, [time, renders]);
}
