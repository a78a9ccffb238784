import type { AccountComponentCode, CodeBuilder, NoteScript, TransactionScript } from "@miden-sdk/miden-sdk";
import { ignore } from "../values/async";
import { linkPackage } from "./packages";
import type { Store } from "./store";

export interface ScriptSource {
  code: string;
  /** Compiles a variant of the script against the same libraries. */
  compile(code: string): TransactionScript;
}

const sources = new WeakMap<TransactionScript, ScriptSource>();

/** A view call has to compile its script again, so this builder remembers the source of what it compiles. */
export function createCodeBuilder({ builder: client }: Store): CodeBuilder {
  const builder = client.createCodeBuilder();
  const compile = builder.compileTxScript.bind(builder);
  builder.compileTxScript = (code) => {
    const script = compile(code);
    sources.set(script, { code, compile });
    return script;
  };
  // Its scripts still need it. The garbage collector frees it after them.
  builder.free = ignore;
  return builder;
}

export function sourceOf(script: TransactionScript): ScriptSource | undefined {
  return sources.get(script);
}

/** Compiles against the libraries linked so far. Its failures are the SDK's debug dumps. */
export class Assembler {
  private readonly builder: CodeBuilder;

  constructor(store: Store) {
    this.builder = createCodeBuilder(store);
  }

  link(namespace: string, source: string, isStatic: boolean): void {
    const library = this.builder.buildLibrary(namespace, source);
    if (isStatic) this.builder.linkStaticLibrary(library);
    else this.builder.linkDynamicLibrary(library);
  }

  linkPackage(bytes: Uint8Array, isStatic: boolean, field: string): void {
    linkPackage(this.builder, bytes, isStatic, field);
  }

  txScript(source: string): TransactionScript {
    return this.builder.compileTxScript(source);
  }

  noteScript(source: string): NoteScript {
    return this.builder.compileNoteScript(source);
  }

  componentCode(source: string): AccountComponentCode {
    try {
      return this.builder.compileAccountComponentCode(source);
    } catch (error) {
      // This call's errors have no position. The same source, built as a library, fails with one.
      this.builder.buildLibrary("component", source);
      throw error;
    }
  }
}
