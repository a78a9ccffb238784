import { mine, resetSandbox } from "../../core/runtime/sandbox";
import { useBound } from "../action";

export interface UseSandboxResult {
  /** Makes empty blocks, one by default, and then syncs. */
  mine: (blocks?: number) => Promise<void>;
  /** Deletes every account and note, and starts a new chain. */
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
