import {
  compileComponent,
  compileNoteScript,
  compileTxScript,
  type CompileComponentOptions,
  type CompileNoteScriptOptions,
  type CompileTxScriptOptions,
} from "../../core/contracts/compile";
import type { AccountComponent, NoteScript, TransactionScript } from "../../core/types";
import { useBound } from "../action";
import { useStatus } from "../context";

export interface UseCompileResult {
  component: (options: CompileComponentOptions) => Promise<AccountComponent>;
  txScript: (options: CompileTxScriptOptions) => Promise<TransactionScript>;
  noteScript: (options: CompileNoteScriptOptions) => Promise<NoteScript>;
  isReady: boolean;
}

export function useCompile(): UseCompileResult {
  return {
    component: useBound(compileComponent),
    txScript: useBound(compileTxScript),
    noteScript: useBound(compileNoteScript),
    isReady: useStatus((status) => status.isReady),
  };
}
