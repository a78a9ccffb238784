import type { AccountComponent, CodeBuilder, TransactionScript } from "@miden-sdk/miden-sdk";
import type { Compiler, ComponentOptions, Library, Source, Store } from "../../driver";
import { badField } from "../../values/errors";
import type { Assembler } from "./assembler";
import { contextOf, type Context } from "./context";
import { sdk } from "./load";
import { learnAssertions, withPlaces } from "./masm/assertions";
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

function readSource(code: string, field: string): string {
  if (code.length > MAX_SOURCE_LENGTH)
    throw badField(
      field,
      `it is longer than the limit of ${MAX_SOURCE_LENGTH} characters.`,
      "COMPILE_FAILED",
    );
  return normalizeSource(code);
}

/** A fault is reported from the source as it was written, so that its columns hold. */
function tracing<T>(source: string, module: string, compile: (code: string) => T): T {
  const placed = withPlaces(source, module);
  learnAssertions(placed);
  try {
    return compile(placed);
  } catch (error) {
    if (placed === source) throw error;
    return compile(source);
  }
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
    const source = readSource(library.code, `${field}.code`);
    tracing(source, library.namespace, (code) =>
      assemble(code, library.namespace, `${field}.code`, () => {
        const built = builder.buildLibrary(library.namespace, code);
        if (library.isStatic) builder.linkStaticLibrary(built);
        else builder.linkDynamicLibrary(built);
      }),
    );
  }
  return builder;
}

async function scriptOf<Kind extends "txScript" | "noteScript">(
  store: Context,
  assembler: Assembler,
  kind: Kind,
  { code, libraries }: Extract<Source, { code: string }>,
): Promise<ReturnType<Assembler[Kind]>> {
  const builder = await linkedBuilder(store, assembler, libraries);
  const script = tracing(readSource(code, "code"), "script", (each) => assembler[kind](builder, each));
  return script as ReturnType<Assembler[Kind]>;
}

async function txScript(store: Context, assembler: Assembler, source: Source): Promise<TransactionScript> {
  const script =
    "package" in source
      ? txScriptFromPackage(assembler.packages, source.package)
      : await scriptOf(store, assembler, "txScript", source);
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
  const [written, built, builder] = [
    readSource(source.code, "code"),
    buildSlots(slots),
    await assembler.createBuilder(store),
  ];
  const compiled = tracing(written, module, (code) =>
    assemble(code, module, "code", () => {
      try {
        return builder.compileAccountComponentCode(assembler.componentSource(code));
      } catch (error) {
        // This call's errors have no position. The same source, built as a library, fails with one.
        builder.buildLibrary("component", code);
        throw error;
      }
    }),
  );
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
    txScript: (given) =>
      txScript(store, assembler, given === "deployment" ? { code: assembler.deploymentScript! } : given),
    async noteScript(given) {
      const source = given === "claim" ? { code: assembler.claimScript } : given;
      if ("package" in source) return noteScriptFromPackage(packages, source.package);
      return scriptOf(store, assembler, "noteScript", source);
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
