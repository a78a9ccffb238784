/** The notes that a consumed note's script is going to make. */
import type { AccountRef, Consumed, Note } from "../../driver";
import { formats } from "../../drivers";
import { badField } from "../../values/errors";
import { isRecord } from "../../values/json";
import type { WordInput } from "../../values/words";
import {
  encodeInputs,
  NoteScripts,
  parseDefinition,
  type DecodedFields,
  type Fields,
  type FieldValues,
  type NoteDefinition,
} from "../notes/typed";
import type { Backend } from "../runtime/backend";
import { parseWord } from "../runtime/words";
import { parseRecipient } from "./send";

/** Each input as it is given or as it is read, so an account may be null for zero. */
type ExpectedInputs<Named extends Fields> = {
  -readonly [Name in keyof Named]: FieldValues<Named>[Name] | DecodedFields<Named>[Name];
};

/** A note that a script is going to make: a typed one, a payment to an account, or one of the SDK's. */
export type ExpectedNote<Type extends NoteDefinition = NoteDefinition> =
  | { type: Type; inputs: ExpectedInputs<Type["inputs"]>; serialNumber: WordInput }
  | { to: AccountRef; serialNumber: WordInput }
  | Note;

/** Takes the fields that were given, and checks only one of them. */
type Checking<Given, Field, Wanted> = { [Name in keyof Given]: Name extends Field ? Wanted : unknown };

type FittingNote<Given> = Given extends { type: infer Type extends NoteDefinition }
  ? Checking<Given, "inputs", ExpectedInputs<Type["inputs"]>>
  : Given;

type FittingEntry<Given> = Given extends { expectedNotes: infer List extends readonly unknown[] }
  ? Checking<Given, "expectedNotes", { readonly [At in keyof List]: FittingNote<List[At]> }>
  : Given;

/**
 * Holds each expected note in a list of notes to the inputs of its own `type`. The last branch is also where the
 * compiler learns what was given.
 */
export type FittingExpectedNotes<Given> = Given extends readonly unknown[]
  ? NoInfer<{ readonly [At in keyof Given]: FittingEntry<Given[At]> }>
  : Given;

export async function parseExpected(
  backend: Backend,
  expected: ExpectedNote,
  field: string,
): Promise<NonNullable<Consumed["expected"]>[number]> {
  const whole = formats().toPlain("recipient", expected);
  if (whole) return whole;
  if (!isRecord(expected) || !("serialNumber" in expected))
    throw badField(field, "give { type, inputs, serialNumber }, { to, serialNumber } or a Note.");
  const serialNumber = parseWord(expected.serialNumber, `${field}.serialNumber`);
  // A streamed note has a `to` as well, which is null.
  if ("to" in expected && !("type" in expected && expected.type))
    return { to: parseRecipient(backend, expected.to, `${field}.to`), serialNumber };
  const given = expected as Extract<ExpectedNote, { type: unknown }>;
  const type = parseDefinition(given.type, `${field}.type`);
  const inputs = encodeInputs(type, given.inputs, `${field}.inputs`, backend.prefix, { nullIsZero: true });
  return { serialNumber, inputs, script: (await backend.part(NoteScripts).of(type)).bytes };
}
