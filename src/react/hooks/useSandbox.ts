import { mine, resetSandbox } from "../../core/runtime/sandbox";
import { useBound } from "../action";

export interface UseSandboxResult {
  /** Makes empty blocks, one by default, and then syncs. */
  mine: (blocks?: number) => Promise<void>;
  /** Deletes every account and note, and starts a new chain. */
  reset: () => Promise<void>;
}

/**
 * Mines blocks on the sandbox chain, or starts a new chain.
 *
 * The sandbox makes a block only after a transaction, so mine to reach a deadline. Both functions reject on
 * a real node.
 *
 * @category Provider
 * @example
 * ```tsx
 * export function Clock() {
 *   const { mine } = useSandbox();
 *   const { syncHeight } = useSyncState();
 *   return (
 *     <button onClick={() => mine(100)}>Skip 100 blocks from {syncHeight}</button>
 *   );
 * }
 * ```
 */
export function useSandbox(): UseSandboxResult {
  return { mine: useBound(mine), reset: useBound(resetSandbox) };
}
