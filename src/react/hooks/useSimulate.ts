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
 * @example
 * const { simulate } = useSimulate();
 * const { assetsOut } = await simulate({ accountId, request });
 */
export function useSimulate(): UseSimulateResult {
  const [run, state] = useAction(simulate);
  return { simulate: run, ...state };
}
