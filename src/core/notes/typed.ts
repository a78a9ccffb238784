import { describeScript } from "../../sdk/custom-notes";
import type { NoteScript } from "../../sdk/types";
import { CODECS, codecsOf, type CodecName, type Codecs, type Decoded } from "../../values/codecs";
import { badField, show, type MidenError } from "../../values/errors";
import { isRecord } from "../../values/json";
import type { WordInput, WordValue } from "../../values/words";
import type { AccountRef } from "../accounts/read";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";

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

export function parseDefinition(type: unknown, field: string): NoteDefinition {
  if (typeof (type as NoteDefinition | null)?.compile !== "function")
    throw badField(field, `${show(type)} is not what defineNote gives.`);
  return type as NoteDefinition;
}

/** Compiles each definition once, and remembers whose script is whose. */
export class NoteScripts {
  private readonly compiled = new Map<string, Promise<{ root: string; bytes: Uint8Array }>>();
  private readonly byRoot = new Map<string, NoteDefinition>();

  constructor(private readonly backend: Backend) {}

  async of(type: NoteDefinition): Promise<{ root: string; bytes: Uint8Array }> {
    const compiling = this.compiled.get(type.key) ?? type.compile(this.backend.miden).then(describeScript);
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

/** Each value's elements, top of the stack first. */
function encodeFields(
  fields: Fields,
  values: unknown,
  field: string,
  prefix: string,
  codecs: Codecs = CODECS,
): bigint[][] {
  const names = Object.keys(fields);
  if (!isRecord(values)) throw badField(field, `give an object with ${names.join(", ") || "no fields"}.`);
  const unknown = Object.keys(values).find((name) => !names.includes(name));
  if (unknown)
    throw badField(`${field}.${unknown}`, `the note has only ${names.join(", ") || "no such field"}.`);
  return names.map((name) => codecs[fields[name]!].encode(values[name], `${field}.${name}`, prefix));
}

/** In memory a value lies the other way round than on the stack: a word in its own order, an account's suffix first. */
export function encodeInputs(
  { inputs }: NoteDefinition,
  values: unknown,
  field: string,
  prefix: string,
): bigint[] {
  return encodeFields(inputs, values ?? {}, field, prefix).flatMap((felts) => felts.reverse());
}

/** The first argument is on top of the stack. Arguments may be secrets, so no message shows one. */
export function encodeNoteArgs(
  { args }: NoteDefinition,
  values: unknown,
  field: string,
  prefix: string,
  isRust: boolean,
): WordValue {
  try {
    return [...encodeFields(args, values, field, prefix, codecsOf(isRust)).flat(), 0n, 0n, 0n, 0n]
      .slice(0, 4)
      .reverse() as WordValue;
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
  const codecs = Object.entries(inputs).map(([name, codec]) => [name, CODECS[codec]] as const);
  if (codecs.reduce((sum, [, { size }]) => sum + size, 0) !== felts.length) return null;
  const rest = [...felts];
  try {
    return Object.fromEntries(
      codecs.map(([name, { size, decode }]) => [name, decode(rest.splice(0, size).reverse())]),
    );
  } catch {
    return null;
  }
}
