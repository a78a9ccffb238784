import { simulate, type SimulateOptions } from "../../core/client/simulate";
import type { Simulation } from "../../core/types";
import { useAction, type ActionState } from "../action";

export interface UseSimulateResult extends ActionState<Simulation> {
  simulate: (options: SimulateOptions) => Promise<Simulation>;
}

export function useSimulate(): UseSimulateResult {
  const [run, state] = useAction(simulate);
  return { simulate: run, ...state };
}
