import { simulate, type SimulateOptions } from "../../core/client/simulate";
import type { Simulation } from "../../values/effects";
import { useAction, type ActionState } from "../action";

export interface UseSimulateResult extends ActionState<Simulation> {
  /** Needs no proof and no prompt, and changes nothing. */
  simulate: (options: SimulateOptions) => Promise<Simulation>;
}

/**
 * Shows what a transaction would do, with no proof, prompt or change.
 *
 * @category Transactions
 * @example
 * ```tsx
 * import type { TransactionRequest } from "miden-hooks";
 *
 * type Props = { accountId: string; request: TransactionRequest };
 *
 * export function DryRun({ accountId, request }: Props) {
 *   const { simulate, result } = useSimulate();
 *   if (result)
 *     return (
 *       <p>
 *         It would take{" "}
 *         {result.assetsOut.map(({ amount }) => amount).join(" and ")}
 *       </p>
 *     );
 *   return (
 *     <button onClick={() => simulate({ accountId, request })}>Try it</button>
 *   );
 * }
 * ```
 */
export function useSimulate(): UseSimulateResult {
  const [run, state] = useAction(simulate);
  return { simulate: run, ...state };
}
