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
  component: (options: CompileComponentOptions | ComponentPackage) => Promise<AccountComponent>;
  txScript: (options: CompileTxScriptOptions | ScriptPackage) => Promise<TransactionScript>;
  noteScript: (options: CompileNoteScriptOptions | ScriptPackage) => Promise<NoteScript>;
  isReady: boolean;
}

/**
 * Turns Miden Assembly or compiled packages into account components, transaction scripts and note scripts.
 *
 * @example
 * const { txScript } = useCompile();
 * const script = await txScript({ code: "begin push.1 drop end" });
 */
export function useCompile(): UseCompileResult {
  return {
    component: useBound(compileComponent),
    txScript: useBound(compileTxScript),
    noteScript: useBound(compileNoteScript),
    isReady: useStatus((status) => status.isReady),
  };
}
