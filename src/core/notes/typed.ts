import type { AccountRef, Layout, NoteScript, PlainForms } from "../../driver";
import { formats, protocol } from "../../drivers";
import type { CodecName, Decoded, TypedValue } from "../../values/codecs";
import { badField, show, type MidenError } from "../../values/errors";
import { isRecord } from "../../values/json";
import type { WordInput, WordValue } from "../../values/words";
import type { Backend } from "../runtime/backend";
import { decodeOrNull } from "../runtime/ids";
import type { Miden } from "../runtime/miden";
import { parseValue, sizeOf } from "./codecs";

/** What each codec takes. */
export interface Encodable {
  felt: bigint | number;
  word: WordInput;
  bool: boolean;
  accountId: AccountRef;
}

/** Codecs by name, in order. */
export type Fields = Record<string, CodecName>;

/** The values to give for a note's inputs or arguments. */
export type FieldValues<Named extends Fields> = { -readonly [Name in keyof Named]: Encodable[Named[Name]] };

/** The same, as they are read. */
export type DecodedFields<Named extends Fields> = { -readonly [Name in keyof Named]: Decoded[Named[Name]] };

/** A kind of note, as `defineNote` gives it. */
export interface NoteDefinition<Inputs extends Fields = Fields, Args extends Fields = Fields> {
  readonly inputs: Inputs;
  readonly args: Args;
  /** Equal for equal definitions. */
  readonly key: string;
  compile(miden: Miden): Promise<NoteScript>;
  /** Whether its script was compiled from Rust. */
  isRust?(miden: Miden): Promise<boolean>;
}

export function isDefinition(type: unknown): type is NoteDefinition {
  return typeof (type as NoteDefinition | null)?.compile === "function";
}

export function parseDefinition(type: unknown, field: string): NoteDefinition {
  if (!isDefinition(type)) throw badField(field, `${show(type)} is not what defineNote gives.`);
  return type;
}

export type CompiledNote = PlainForms["noteScript"] & { layout: Layout };

/** Compiles each definition once, and remembers whose script is whose. */
export class NoteScripts {
  private readonly compiled = new Map<string, Promise<CompiledNote>>();
  private readonly byRoot = new Map<string, NoteDefinition>();

  constructor(private readonly backend: Backend) {}

  async of(type: NoteDefinition): Promise<CompiledNote> {
    const { miden } = this.backend;
    const compile = async (): Promise<CompiledNote> => ({
      ...formats().toPlain("noteScript", await type.compile(miden)),
      layout: (await type.isRust?.(miden)) ? "declared" : "stack",
    });
    const compiling = this.compiled.get(type.key) ?? compile();
    this.compiled.set(type.key, compiling);
    compiling.catch(() => this.compiled.delete(type.key));
    const script = await compiling;
    this.byRoot.set(script.root, type);
    return script;
  }

  /** Undefined unless this page has used a definition with that script. */
  typeOf(root: string): NoteDefinition | undefined {
    return this.byRoot.get(root);
  }
}

const ZERO_ID = `0x${"0".repeat(30)}` as const;

function parseFields(
  fields: Fields,
  values: unknown,
  field: string,
  prefix: string,
  nullIsZero: boolean = false,
): TypedValue[] {
  const names = Object.keys(fields);
  if (!isRecord(values)) throw badField(field, `give an object with ${names.join(", ") || "no fields"}.`);
  const unknown = Object.keys(values).find((name) => !names.includes(name));
  if (unknown)
    throw badField(`${field}.${unknown}`, `the note has only ${names.join(", ") || "no such field"}.`);
  return names.map((name) =>
    nullIsZero && fields[name] === "accountId" && values[name] === null
      ? ZERO_ID
      : parseValue(fields[name]!, values[name], `${field}.${name}`, prefix),
  );
}

/** An id of zero reads as null. Only `nullIsZero` takes that back, since funds must not go to an account that is not known yet. */
export function encodeInputs(
  { inputs }: NoteDefinition,
  values: unknown,
  field: string,
  prefix: string,
  { nullIsZero }: { nullIsZero?: boolean } = {},
): bigint[] {
  return protocol.encode("memory", parseFields(inputs, values ?? {}, field, prefix, nullIsZero));
}

/** The first argument is on top of the stack. Arguments may be secrets, so no message shows one. */
export function encodeNoteArgs(
  { args }: NoteDefinition,
  values: unknown,
  field: string,
  prefix: string,
  layout: Layout,
): WordValue {
  try {
    return protocol.wordFromTop(protocol.encode(layout, parseFields(args, values, field, prefix)));
  } catch (error) {
    const wanted = Object.entries(args).map((pair) => pair.join(": "));
    throw badField(
      (error as MidenError).field ?? field,
      `the note's arguments are { ${wanted.join(", ")} }.`,
    );
  }
}

/** Null unless the elements are what the definition says: anyone can make a note with any inputs. */
export function decodeInputs(
  { inputs }: NoteDefinition,
  felts: readonly bigint[],
): DecodedFields<Fields> | null {
  const codecs = Object.values(inputs);
  const values = sizeOf(codecs, "inputs") === felts.length && decodeOrNull("memory", codecs, felts);
  return values ? Object.fromEntries(Object.keys(inputs).map((name, at) => [name, values[at]!])) : null;
}
