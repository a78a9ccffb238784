import { loseDevice, mine, resetSandbox } from "../../core/runtime/sandbox";
import { useBound } from "../action";

export interface UseSandboxResult {
  /** Makes empty blocks, one by default, and then syncs. */
  mine: (blocks?: number) => Promise<void>;
  /** Deletes every account and note, and starts a new chain. */
  reset: () => Promise<void>;
  /** Empties the store as if its device were lost, and keeps the chain. With it you can try out `useRecovery`. */
  loseDevice?: () => Promise<void>;
}

/**
 * Mines blocks on the sandbox chain, or starts a new chain.
 *
 * The sandbox makes a block only after a transaction, so mine to reach a deadline. Its functions reject on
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
export function useSandbox(): Required<UseSandboxResult> {
  return { mine: useBound(mine), reset: useBound(resetSandbox), loseDevice: useBound(loseDevice) };
}
