import {
  compileComponent,
  compileNoteScript,
  compileTxScript,
  type CompileComponentOptions,
  type CompileNoteScriptOptions,
  type CompileTxScriptOptions,
  type ComponentPackage,
  type ScriptPackage,
} from "../../core/contracts/compile";
import type { AccountComponent, NoteScript, TransactionScript } from "../../driver";
import { useBound } from "../action";
import { useStatus } from "../context";

/** Each compiler rejects with `COMPILE_FAILED`, which points into the source. */
export interface UseCompileResult {
  /** Compiles code for an account to have. */
  component: (options: CompileComponentOptions | ComponentPackage) => Promise<AccountComponent>;
  /** Compiles a script for a transaction or a view call to run. */
  txScript: (options: CompileTxScriptOptions | ScriptPackage) => Promise<TransactionScript>;
  /** Compiles a script for a note to carry. */
  noteScript: (options: CompileNoteScriptOptions | ScriptPackage) => Promise<NoteScript>;
  /** Whether the provider is ready. An earlier call waits for it. */
  isReady: boolean;
}

/**
 * Turns Miden Assembly or compiled packages into account components, transaction scripts and note scripts.
 *
 * A fault in the source gives `COMPILE_FAILED`, which points to its line. See `docs/guides/contracts.md`.
 *
 * @category Contracts
 * @example
 * ```tsx
 * import { useState } from "react";
 *
 * export function Check({ code }: { code: string }) {
 *   const { txScript } = useCompile();
 *   const [verdict, setVerdict] = useState("Check");
 *   const check = () =>
 *     txScript({ code }).then(
 *       () => setVerdict("It compiles"),
 *       (error: MidenError) => setVerdict(`Line ${error.line}: ${error.reason}`),
 *     );
 *   return <button onClick={check}>{verdict}</button>;
 * }
 * ```
 */
export function useCompile(): UseCompileResult {
  return {
    component: useBound(compileComponent),
    txScript: useBound(compileTxScript),
    noteScript: useBound(compileNoteScript),
    isReady: useStatus((status) => status.isReady),
  };
}
