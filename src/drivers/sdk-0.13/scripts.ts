import type { CodeBuilder, TransactionScript } from "@miden-sdk/miden-sdk";
import { ignore } from "../../values/async";
import type { Context } from "./context";

export interface ScriptSource {
  code: string;
  /** Compiles a variant of the script against the same libraries. */
  compile(code: string): TransactionScript;
}

const sources = new WeakMap<TransactionScript, ScriptSource>();

/** A view call has to compile its script again, so this builder remembers the source of what it compiles. */
export function createCodeBuilder({ builder: client }: Context): CodeBuilder {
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
