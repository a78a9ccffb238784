import { mine, resetSandbox } from "../../core/runtime/sandbox";
import { useBound } from "../action";

/** What `useSandbox` returns. */
export interface UseSandboxResult {
  mine: (blocks?: number) => Promise<void>;
  reset: () => Promise<void>;
}

/**
 * Mines blocks on the sandbox chain, or starts a new one.
 *
 * @example
 * const { mine } = useSandbox();
 * await mine(10);
 */
export function useSandbox(): UseSandboxResult {
  return { mine: useBound(mine), reset: useBound(resetSandbox) };
}
