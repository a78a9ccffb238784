import type { CodeBuilder, TransactionScript } from "@miden-sdk/miden-sdk";
import { ignore } from "../../values/async";
import { badField } from "../../values/errors";
import type { Source } from "../../driver";

export interface ScriptSource {
  code: string;
  /** Compiles a variant of the script against the same libraries. */
  compile(code: string): TransactionScript;
}

const sources = new WeakMap<TransactionScript, ScriptSource>();
/** All that a script was made from, if this library has compiled it. */
export const plainSources = new WeakMap<TransactionScript, Source>();

/** A view call may have to compile its script again, so this makes a builder remember the source of what it compiles. */
export function remembering(builder: CodeBuilder): CodeBuilder {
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

export function sourceOf(script: TransactionScript): ScriptSource {
  const source = sources.get(script);
  if (source) return source;
  const reason =
    "this view call needs the script's source. Compile it with useCompile or the client's createCodeBuilder().";
  throw badField("script", reason, "SCRIPT_SOURCE_UNKNOWN");
}
