import { componentOf, copySlot, isSlot, mapSlot, valueSlot } from "../../sdk/contracts";
import { componentFromPackage, noteScriptFromPackage, txScriptFromPackage } from "../../sdk/packages";
import { Assembler } from "../../sdk/scripts";
import { twinMapError } from "../../sdk/twin-maps";
import type { AccountComponent, NoteScript, StorageSlot, TransactionScript } from "../../sdk/types";
import { parseChoice, parseList } from "../../values/arguments";
import { badField, messageOf, show } from "../../values/errors";
import { assemble } from "../../values/masm/diagnostics";
import { MAX_SOURCE_LENGTH } from "../../values/masm/limits";
import { lowerNoteScript } from "../../values/masm/rewrite";
import { normalizeSource } from "../../values/masm/tokens";
import { parseWord, type WordInput, type WordValue } from "../../values/words";
import { act, requireOptions } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { readPackage, type PackageInput } from "./packages";

/** A module that a script can `use` by its namespace. */
export interface ScriptLibrary {
  namespace: string;
  code: string;
  /** `"static"` copies the code into the script. `"dynamic"`, the default, refers to code that an account has. */
  linking?: "dynamic" | "static";
}

/** A compiled library. A script names its procedures by the paths that they have in the package. */
export interface PackageLibrary extends Pick<ScriptLibrary, "linking"> {
  package: PackageInput;
}

/** A compiled script. */
export interface ScriptPackage {
  package: PackageInput;
}

/** A compiled account component, and its storage. */
export interface ComponentPackage extends Omit<CompileComponentOptions, "code"> {
  package: PackageInput;
}

/** A transaction script's source and the libraries that it uses. */
export interface CompileTxScriptOptions {
  code: string;
  libraries?: (ScriptLibrary | PackageLibrary)[];
}

/** A note script's source and the libraries that it uses. */
export type CompileNoteScriptOptions = CompileTxScriptOptions;

/** A value slot or a map slot, as plain data. */
export type SlotData =
  | { name: string; value?: WordInput }
  | {
      name: string;
      entries: Iterable<readonly [key: WordInput, value: WordInput] | { key: WordInput; value: WordInput }>;
    };

/** An account component's source and storage. */
export interface CompileComponentOptions {
  code: string;
  slots?: (StorageSlot | SlotData)[];
  supportAllTypes?: boolean;
}

const MAX_LIBRARIES = 256;

function readSource(code: unknown, field: string): string {
  if (typeof code !== "string") throw badField(field, `${show(code)} is not Miden Assembly source text.`);
  if (code.length > MAX_SOURCE_LENGTH)
    throw badField(
      field,
      `it is longer than the limit of ${MAX_SOURCE_LENGTH} characters.`,
      "COMPILE_FAILED",
    );
  return normalizeSource(code);
}

async function linkedAssembler(
  backend: Backend,
  libraries: CompileTxScriptOptions["libraries"] = [],
): Promise<Assembler> {
  const assembler = new Assembler(backend.store);
  if (!Array.isArray(libraries)) throw badField("libraries", `${show(libraries)} is not an array.`);
  if (libraries.length > 0) parseList(libraries, "libraries", MAX_LIBRARIES);
  for (const [index, library] of libraries.entries()) {
    const field = `libraries[${index}]`;
    const { namespace, code, linking = "dynamic" } = library as ScriptLibrary;
    const isStatic = parseChoice(linking, `${field}.linking`, ["dynamic", "static"]) === "static";
    const bytes = await readPackage(backend, library, `${field}.`);
    if (bytes) {
      assembler.linkPackage(bytes, isStatic, `${field}.package`);
      continue;
    }
    if (typeof namespace !== "string" || !/^(::)?\w+(::\w+)*$/.test(namespace)) {
      throw badField(`${field}.namespace`, `${show(namespace)} is not a path such as my_app::counter.`);
    }
    const source = readSource(code, `${field}.code`);
    assemble(source, namespace, `${field}.code`, () => assembler.link(namespace, source, isStatic));
  }
  return assembler;
}

export async function buildTxScript(
  backend: Backend,
  options: CompileTxScriptOptions | ScriptPackage,
): Promise<TransactionScript> {
  const bytes = await readPackage(backend, options);
  if (bytes) return txScriptFromPackage(bytes);
  const { code, libraries } = options as CompileTxScriptOptions;
  const source = readSource(code, "code");
  const assembler = await linkedAssembler(backend, libraries);
  return assemble(source, "script", "code", () => assembler.txScript(source));
}

/** `maps` collects each map's contents so far, by slot name. */
function buildSlot(slot: StorageSlot | SlotData, field: string, maps: Map<string, string>): StorageSlot {
  if (isSlot(slot)) return copySlot(slot);
  const named = (create: (name: string) => StorageSlot): StorageSlot => {
    try {
      return create(String(slot.name));
    } catch (cause) {
      throw badField(
        `${field}.name`,
        `it must look like my_app::slot (${messageOf(cause)}).`,
        "INVALID_ARGUMENT",
        cause,
      );
    }
  };
  if (!("entries" in slot)) {
    const value = parseWord(slot.value ?? 0n, `${field}.value`);
    return named((name) => valueSlot(name, value));
  }
  const entries: [WordValue, WordValue][] = [];
  const contents = new Map<string, string>();
  for (const [index, entry] of [...slot.entries].entries()) {
    const pair = "key" in entry ? [entry.key, entry.value] : entry;
    const [key, value] = [0, 1].map((at) => parseWord(pair[at], `${field}.entries[${index}][${at}]`));
    entries.push([key!, value!]);
    contents.set(key!.join(), value!.join());
  }
  const signature = [...contents]
    .filter(([, value]) => value !== "0,0,0,0")
    .sort()
    .join(";");
  const twin = signature && maps.get(signature);
  if (twin) throw twinMapError(field, twin, slot.name);
  maps.set(signature, slot.name);
  return named((name) => mapSlot(name, entries));
}

export async function buildComponent(
  backend: Backend,
  options: CompileComponentOptions | ComponentPackage,
  module: string = "component",
): Promise<AccountComponent> {
  const source =
    (await readPackage(backend, options)) ?? readSource((options as CompileComponentOptions).code, "code");
  const maps = new Map<string, string>();
  const slots = (options.slots ?? []).map((slot, index) => buildSlot(slot, `slots[${index}]`, maps));
  if (typeof source !== "string")
    return componentFromPackage(source, slots, options.supportAllTypes !== false);
  const code = assemble(source, module, "code", () => new Assembler(backend.store).componentCode(source));
  return componentOf(code, slots, options.supportAllTypes !== false);
}

function compiling<Options, T>(
  miden: Miden,
  options: Options,
  build: (backend: Backend, options: Options) => Promise<T>,
): Promise<T> {
  return act(
    miden,
    (backend) => {
      requireOptions(options);
      return build(backend, options);
    },
    "COMPILE_FAILED",
  );
}

/** Compiles Miden Assembly and storage slots into an account component. */
export function compileComponent(
  miden: Miden,
  options: CompileComponentOptions | ComponentPackage,
): Promise<AccountComponent> {
  return compiling(miden, options, buildComponent);
}

/** Compiles a transaction script, which can also be run as a view call. */
export function compileTxScript(
  miden: Miden,
  options: CompileTxScriptOptions | ScriptPackage,
): Promise<TransactionScript> {
  return compiling(miden, options, buildTxScript);
}

/** Takes a `begin … end` program, a module with one `@note_script` procedure, or a package. */
export function compileNoteScript(
  miden: Miden,
  options: CompileNoteScriptOptions | ScriptPackage,
): Promise<NoteScript> {
  return compiling(miden, options, async (backend) => {
    const bytes = await readPackage(backend, options);
    if (bytes) return noteScriptFromPackage(bytes);
    const { code, libraries } = options as CompileNoteScriptOptions;
    const source = readSource(code, "code");
    const program = lowerNoteScript(source);
    const assembler = await linkedAssembler(backend, libraries);
    return assemble(source, "script", "code", () => assembler.noteScript(program));
  });
}
