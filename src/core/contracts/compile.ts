import type {
  AccountComponent,
  Compiler,
  Library,
  NoteScript,
  SlotSource,
  Source,
  StorageSlot,
  TransactionScript,
} from "../../driver";
import { loadCompiler } from "../../drivers/compiler";
import { parseChoice, parseList } from "../../values/arguments";
import { badField, show } from "../../values/errors";
import type { WordInput, WordValue } from "../../values/words";
import { act, requireOptions } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { parseWord } from "../runtime/words";
import { readPackage, type PackageInput } from "./packages";

/** A module that a script can `use` by its namespace. */
export interface ScriptLibrary {
  /** The path by which a script uses it, such as `my_app::counter`. */
  namespace: string;
  /** Its Miden Assembly. */
  code: string;
  /**
   * `"static"` copies the code into the script, and `"dynamic"` refers to code that an account has.
   * @defaultValue `"dynamic"`
   */
  linking?: "dynamic" | "static";
}

/** A compiled library. A script names its procedures by the paths that they have in the package. */
export interface PackageLibrary extends Pick<ScriptLibrary, "linking"> {
  package: PackageInput;
}

/** A compiled script. */
export interface ScriptPackage {
  /** A compiled `.masp` file in place of `code`, as bytes, a `File` or a URL. */
  package: PackageInput;
}

/** A compiled account component, and its storage. */
export interface ComponentPackage extends Omit<CompileComponentOptions, "code"> {
  /** A compiled `.masp` file in place of `code`, as bytes, a `File` or a URL. */
  package: PackageInput;
}

/** A transaction script's source and the libraries that it uses. */
export interface CompileTxScriptOptions {
  /** The script's Miden Assembly. */
  code: string;
  /**
   * The modules of your own that it uses.
   * @defaultValue None
   */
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
  /** The component's Miden Assembly. */
  code: string;
  /**
   * Its storage slots, each `{ name, value? }`, `{ name, entries }` or the SDK's `StorageSlot`.
   * @defaultValue None
   */
  slots?: (StorageSlot | SlotData)[];
  /**
   * Whether any type of account can have the component.
   * @defaultValue `true`
   */
  supportAllTypes?: boolean;
}

const MAX_LIBRARIES = 256;

function parseCode(code: unknown, field: string): string {
  if (typeof code === "string") return code;
  throw badField(field, `${show(code)} is not Miden Assembly source text.`);
}

async function parseLibrary(
  backend: Backend,
  library: ScriptLibrary | PackageLibrary,
  field: string,
): Promise<Library> {
  const { namespace, code, linking = "dynamic" } = library as ScriptLibrary;
  const isStatic = parseChoice(linking, `${field}.linking`, ["dynamic", "static"]) === "static";
  const bytes = await readPackage(backend, library, `${field}.`);
  if (bytes) return { package: bytes, isStatic };
  if (typeof namespace !== "string" || !/^(::)?\w+(::\w+)*$/.test(namespace))
    throw badField(`${field}.namespace`, `${show(namespace)} is not a path such as my_app::counter.`);
  return { namespace, code: parseCode(code, `${field}.code`), isStatic };
}

/** Checks a source, and downloads its packages. */
export async function parseSource(
  backend: Backend,
  options: Partial<CompileTxScriptOptions & ScriptPackage>,
): Promise<Source> {
  const bytes = await readPackage(backend, options);
  if (bytes) return { package: bytes };
  const [code, { libraries: given = [] }] = [parseCode(options.code, "code"), options];
  if (!Array.isArray(given)) throw badField("libraries", `${show(given)} is not an array.`);
  if (given.length > 0) parseList(given, "libraries", MAX_LIBRARIES);
  const libraries: Library[] = [];
  for (const [index, library] of given.entries())
    libraries.push(await parseLibrary(backend, library, `libraries[${index}]`));
  return { code, libraries };
}

function parseSlot(slot: StorageSlot | SlotData, field: string): SlotSource {
  if ("free" in slot) return slot;
  const name = String(slot.name);
  if (!("entries" in slot)) return { name, value: parseWord(slot.value ?? 0n, `${field}.value`) };
  const entries = [...slot.entries].map((entry, index) => {
    const pair = "key" in entry ? [entry.key, entry.value] : entry;
    return [0, 1].map((at) => parseWord(pair[at], `${field}.entries[${index}][${at}]`)) as [
      WordValue,
      WordValue,
    ];
  });
  return { name, entries };
}

export function compiling<T>(
  miden: Miden,
  options: Parameters<typeof parseSource>[1],
  compile: (compiler: Compiler, source: Source) => T | Promise<T>,
): Promise<T> {
  const work = async (backend: Backend): Promise<T> => {
    requireOptions(options);
    return compile(await loadCompiler(backend.store), await parseSource(backend, options));
  };
  return act(miden, work, "COMPILE_FAILED");
}

/** Compiles Miden Assembly and storage slots into an account component. */
export function compileComponent(
  miden: Miden,
  options: CompileComponentOptions | ComponentPackage,
): Promise<AccountComponent> {
  return compiling(miden, options, (compiler, source) =>
    compiler.component(source, {
      module: "component",
      slots: (options.slots ?? []).map((slot, index) => parseSlot(slot, `slots[${index}]`)),
      supportsAllTypes: options.supportAllTypes !== false,
      procedures: [],
    }),
  );
}

/** Compiles a transaction script, which can also be run as a view call. */
export function compileTxScript(
  miden: Miden,
  options: CompileTxScriptOptions | ScriptPackage,
): Promise<TransactionScript> {
  return compiling(miden, options, (compiler, source) => compiler.txScript(source));
}

/** Compiles a note's script, from source or from a package. */
export function compileNoteScript(
  miden: Miden,
  options: CompileNoteScriptOptions | ScriptPackage,
): Promise<NoteScript> {
  return compiling(miden, options, (compiler, source) => compiler.noteScript(source));
}
