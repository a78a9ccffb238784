import {
  executeProgram,
  type ExecuteProgramOptions,
  type ExecuteProgramResult,
} from "../../core/contracts/execute-program";
import { useAction, type ActionState } from "../action";

export interface UseExecuteProgramResult extends ActionState<ExecuteProgramResult> {
  execute: (options: ExecuteProgramOptions) => Promise<ExecuteProgramResult>;
}

export function useExecuteProgram(): UseExecuteProgramResult {
  const [run, state] = useAction(executeProgram);
  return { execute: run, ...state };
}
