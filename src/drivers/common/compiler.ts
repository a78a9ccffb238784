import type { AccountComponent, CodeBuilder, TransactionScript } from "@miden-sdk/miden-sdk";
import type { Compiler, ComponentOptions, Library, Source, Store } from "../../driver";
import { badField } from "../../values/errors";
import type { Assembler } from "./assembler";
import { contextOf, type Context } from "./context";
import { sdk } from "./load";
import { assemble } from "./masm/diagnostics";
import { MAX_SOURCE_LENGTH } from "./masm/limits";
import { normalizeSource } from "./masm/tokens";
import {
  componentFromPackage,
  isRustNote,
  linkPackage,
  noteScriptFromPackage,
  requireProcedure,
  txScriptFromPackage,
} from "./packages";
import { expiryCode } from "./requests";
import { plainSources, remembering } from "./scripts";
import { buildSlots } from "./slots";

function readSource(assembler: Assembler, code: string, field: string): string {
  if (code.length > MAX_SOURCE_LENGTH)
    throw badField(
      field,
      `it is longer than the limit of ${MAX_SOURCE_LENGTH} characters.`,
      "COMPILE_FAILED",
    );
  assembler.onSource?.(code);
  return normalizeSource(code);
}

async function linkedBuilder(
  store: Context,
  assembler: Assembler,
  libraries: Library[] = [],
): Promise<CodeBuilder> {
  const builder = remembering(await assembler.createBuilder(store));
  for (const [index, library] of libraries.entries()) {
    const field = `libraries[${index}]`;
    if ("package" in library) {
      linkPackage(assembler.packages, builder, library.package, library.isStatic, `${field}.package`);
      continue;
    }
    const source = readSource(assembler, library.code, `${field}.code`);
    assemble(source, library.namespace, `${field}.code`, () => {
      const built = builder.buildLibrary(library.namespace, source);
      if (library.isStatic) builder.linkStaticLibrary(built);
      else builder.linkDynamicLibrary(built);
    });
  }
  return builder;
}

async function txScript(store: Context, assembler: Assembler, source: Source): Promise<TransactionScript> {
  const script =
    "package" in source
      ? txScriptFromPackage(assembler.packages, source.package)
      : assembler.txScript(
          await linkedBuilder(store, assembler, source.libraries),
          readSource(assembler, source.code, "code"),
        );
  plainSources.set(script, source);
  return script;
}

async function component(
  store: Context,
  assembler: Assembler,
  source: Source,
  { module, slots, supportsAllTypes, procedures }: ComponentOptions,
): Promise<AccountComponent> {
  if ("package" in source) {
    const made = componentFromPackage(
      assembler.packages,
      source.package,
      buildSlots(slots),
      supportsAllTypes,
    );
    for (const name of procedures) requireProcedure(assembler.packages, source.package, name);
    return made;
  }
  const [code, built, builder] = [
    readSource(assembler, source.code, "code"),
    buildSlots(slots),
    await assembler.createBuilder(store),
  ];
  const compiled = assemble(code, module, "code", () => {
    try {
      return builder.compileAccountComponentCode(assembler.componentSource(code));
    } catch (error) {
      // This call's errors have no position. The same source, built as a library, fails with one.
      builder.buildLibrary("component", code);
      throw error;
    }
  });
  const made = sdk().AccountComponent.compile(compiled, built);
  for (const name of procedures) {
    try {
      assembler.procedureHash(made, name);
    } catch (cause) {
      throw badField(
        `procedures.${name}`,
        `the code has no \`pub proc ${name}\` that an account can offer.`,
        "COMPILE_FAILED",
        cause,
      );
    }
  }
  return supportsAllTypes ? made.withSupportsAllTypes() : made;
}

export function createCompiler(opened: Store, assembler: Assembler): Compiler {
  const [store, { packages }] = [contextOf(opened), assembler];
  return {
    txScript: (source) => txScript(store, assembler, source),
    async noteScript(given) {
      const source = given === "claim" ? { code: assembler.claimScript } : given;
      if ("package" in source) return noteScriptFromPackage(packages, source.package);
      const code = readSource(assembler, source.code, "code");
      return assembler.noteScript(await linkedBuilder(store, assembler, source.libraries), code);
    },
    component: (source, options) => component(store, assembler, source, options),
    layoutOf(source, procedure) {
      if (!("package" in source)) return "stack";
      return (
        procedure ? requireProcedure(packages, source.package, procedure).isRust : isRustNote(source.package)
      )
        ? "declared"
        : "stack";
    },
    call: (source, namespace, procedure, args) => (expiresIn) => {
      // A package's paths hold characters that a script cannot spell.
      const target =
        "package" in source
          ? requireProcedure(packages, source.package, procedure).hash
          : `::${namespace}::${procedure}`;
      const code = `begin
    ${expiryCode(expiresIn)}
    ${args
      .toReversed()
      .map((felt) => `push.${felt}`)
      .join(" ")}
    call.${target} exec.::miden::core::sys::truncate_stack
  end`;
      return txScript(store, assembler, { code, libraries: [{ ...source, namespace, isStatic: false }] });
    },
    view: (script, inputs) => assembler.view(store, script, inputs),
  };
}
