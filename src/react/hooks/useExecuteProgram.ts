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
 * Runs a script as a view call, with no proof, prompt or change, and gives the stack that it leaves.
 *
 * See `docs/guides/contracts.md` for its limits.
 *
 * @category Contracts
 * @example
 * ```tsx
 * const code =
 *   "use miden::core::sys begin push.2 push.3 add exec.sys::truncate_stack end";
 *
 * export function Sum({ accountId }: { accountId: string }) {
 *   const { txScript } = useCompile();
 *   const { execute, result } = useExecuteProgram();
 *   const run = async () =>
 *     execute({ accountId, script: await txScript({ code }) });
 *   return <button onClick={run}>2 + 3 = {result?.stack[0].toString()}</button>;
 * }
 * ```
 */
export function useExecuteProgram(): UseExecuteProgramResult {
  const [run, state] = useAction(executeProgram);
  return { execute: run, ...state };
}
