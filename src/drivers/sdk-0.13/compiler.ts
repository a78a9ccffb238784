import type { AccountComponent, CodeBuilder, TransactionScript } from "@miden-sdk/miden-sdk";
import type { Compiler, ComponentOptions, Library, Source, Store, ViewInputs } from "../../driver";
import { badField, failure, messageOf } from "../../values/errors";
import { contextOf, type Context } from "./context";
import { explain } from "./errors";
import { sdk } from "./load";
import { CLAIM_SCRIPT } from "./masm/claim";
import { assemble } from "./masm/diagnostics";
import { MAX_SOURCE_LENGTH } from "./masm/limits";
import { lowerNoteScript } from "./masm/rewrite";
import { normalizeSource } from "./masm/tokens";
import { viewScript } from "./masm/view";
import {
  componentFromPackage,
  isRustNote,
  linkPackage,
  noteScriptFromPackage,
  requireProcedure,
  txScriptFromPackage,
} from "./packages";
import { expiryCode } from "./requests";
import { createCodeBuilder, sourceOf } from "./scripts";
import { buildSlots } from "./slots";

function readSource(code: string, field: string): string {
  if (code.length <= MAX_SOURCE_LENGTH) return normalizeSource(code);
  throw badField(field, `it is longer than the limit of ${MAX_SOURCE_LENGTH} characters.`, "COMPILE_FAILED");
}

function linkedBuilder(store: Context, libraries: Library[] = []): CodeBuilder {
  const builder = createCodeBuilder(store);
  for (const [index, library] of libraries.entries()) {
    const field = `libraries[${index}]`;
    if ("package" in library) {
      linkPackage(builder, library.package, library.isStatic, `${field}.package`);
      continue;
    }
    const source = readSource(library.code, `${field}.code`);
    assemble(source, library.namespace, `${field}.code`, () => {
      const built = builder.buildLibrary(library.namespace, source);
      if (library.isStatic) builder.linkStaticLibrary(built);
      else builder.linkDynamicLibrary(built);
    });
  }
  return builder;
}

function txScript(store: Context, source: Source): TransactionScript {
  if ("package" in source) return txScriptFromPackage(source.package);
  const [code, builder] = [readSource(source.code, "code"), linkedBuilder(store, source.libraries)];
  return assemble(code, "script", "code", () => builder.compileTxScript(code));
}

function component(
  store: Context,
  source: Source,
  { module, slots, supportsAllTypes, procedures }: ComponentOptions,
): AccountComponent {
  if ("package" in source) {
    const made = componentFromPackage(source.package, buildSlots(slots), supportsAllTypes);
    for (const name of procedures) requireProcedure(source.package, name);
    return made;
  }
  const [code, built, builder] = [
    readSource(source.code, "code"),
    buildSlots(slots),
    createCodeBuilder(store),
  ];
  const compiled = assemble(code, module, "code", () => {
    try {
      return builder.compileAccountComponentCode(code);
    } catch (error) {
      // This call's errors have no position. The same source, built as a library, fails with one.
      builder.buildLibrary("component", code);
      throw error;
    }
  });
  const made = sdk().AccountComponent.compile(compiled, built);
  for (const name of procedures) {
    try {
      made.getProcedureHash(`nofile::${name}`);
    } catch (cause) {
      throw badField(`procedures.${name}`, `the code has no \`pub proc ${name}\`.`, "COMPILE_FAILED", cause);
    }
  }
  return supportsAllTypes ? made.withSupportsAllTypes() : made;
}

async function view(
  { executor }: Store,
  script: TransactionScript,
  { foreignAccounts, advice, ...execution }: ViewInputs,
): Promise<bigint[]> {
  const source = sourceOf(script);
  if (!source) {
    const reason =
      "a view call needs the script's source. Compile it with useCompile or the client's createCodeBuilder().";
    throw badField("script", reason, "SCRIPT_SOURCE_UNKNOWN");
  }
  const viewing = viewScript(source.code, advice.stack);
  const adviceMap = [...advice.map, ...viewing.advice];
  const { bytes } = await executor.build(
    { script: () => source.compile(viewing.source), foreignAccounts, adviceMap },
    null,
  );
  try {
    await executor.simulate({ ...execution, request: bytes });
  } catch (error) {
    const stack = viewing.read(messageOf(error));
    if (stack) return stack;
    throw explain(error, "EXECUTION_FAILED");
  }
  throw failure("EXECUTION_FAILED", "The script ended without reporting its stack.");
}

export function createCompiler(opened: Store): Compiler {
  const store = contextOf(opened);
  return {
    txScript: (source) => txScript(store, source),
    noteScript(given) {
      const source = given === "claim" ? { code: CLAIM_SCRIPT } : given;
      if ("package" in source) return noteScriptFromPackage(source.package);
      const code = readSource(source.code, "code");
      const [program, builder] = [lowerNoteScript(code), linkedBuilder(store, source.libraries)];
      return assemble(code, "script", "code", () => builder.compileNoteScript(program));
    },
    component: (source, options) => component(store, source, options),
    layoutOf(source, procedure) {
      if (!("package" in source)) return "stack";
      return (procedure ? requireProcedure(source.package, procedure).isRust : isRustNote(source.package))
        ? "declared"
        : "stack";
    },
    call: (source, namespace, procedure, args) => (expiresIn) => {
      // A package's paths hold characters that a script cannot spell.
      const target =
        "package" in source
          ? requireProcedure(source.package, procedure).hash
          : `::${namespace}::${procedure}`;
      const code = `begin
    ${expiryCode(expiresIn)}
    ${args
      .toReversed()
      .map((felt) => `push.${felt}`)
      .join(" ")}
    call.${target} exec.::miden::core::sys::truncate_stack
  end`;
      return txScript(store, { code, libraries: [{ ...source, namespace, isStatic: false }] });
    },
    view: (script, inputs) => view(store, script, inputs),
  };
}
