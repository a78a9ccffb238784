import {
  executeProgram,
  type ExecuteProgramOptions,
  type ExecuteProgramResult,
} from "../../core/contracts/execute-program";
import { useAction, type ActionState } from "../action";

export interface UseExecuteProgramResult extends ActionState<ExecuteProgramResult> {
  /** Needs no proof and no prompt, and changes nothing. */
  execute: (options: ExecuteProgramOptions) => Promise<ExecuteProgramResult>;
}

/**
 * Runs a script as a view call, with no proof, prompt or change, and gives its stack.
 *
 * @example
 * const { execute } = useExecuteProgram();
 * const { stack } = await execute({ accountId, script });
 */
export function useExecuteProgram(): UseExecuteProgramResult {
  const [run, state] = useAction(executeProgram);
  return { execute: run, ...state };
}
