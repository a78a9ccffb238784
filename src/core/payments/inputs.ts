/** The notes that a caller has named for a transaction to consume. */
import type { Consumed, NoteRef, WholeNote } from "../../driver";
import { formats, protocol } from "../../drivers";
import type { HexId } from "../../values/account-id";
import { parseList } from "../../values/arguments";
import type { InputFlow } from "../../values/assets";
import { NOTHING, paying, sumOf, type Effects } from "../../values/effects";
import { badField, inShort, show } from "../../values/errors";
import { isRecord } from "../../values/json";
import type { WordInput } from "../../values/words";
import { Inbox } from "../notes/inbox";
import { consumableFrom } from "../notes/read";
import type { TypedNote } from "../notes/stream";
import { Trials } from "../notes/trials";
import {
  encodeNoteArgs,
  NoteScripts,
  parseDefinition,
  type FieldValues,
  type NoteDefinition,
} from "../notes/typed";
import type { Built } from "../pipeline/plan";
import type { Backend } from "../runtime/backend";
import { toMidenError } from "../runtime/errors";
import { isWalletHeld } from "../wallet/account";
import { notesBeingSpent } from "../wallet/jobs";
import { parseSecretWord } from "../runtime/words";
import { parseExpected, type ExpectedNote } from "./expected-notes";
import { candidatesOf, hasOwnScript, setFaultyNotesAside, type Attempted } from "./faulty-notes";

/** A note to consume, with what its script needs. */
export interface NoteWithArgs<Type extends NoteDefinition = NoteDefinition> {
  /** The note, by id, by record or from a stream. */
  note: TypedNote<Type> | NoteRef;
  /** Its definition. Named `args` need it, unless `note` comes from a typed stream. */
  type?: Type;
  /** The script's arguments by name, or the word that it finds on the stack. */
  args?: NoInfer<FieldValues<Type["args"]>> | WordInput;
  /**
   * The notes that the script will make. The transaction needs their details, and the script gives only their
   * hashes.
   */
  expectedNotes?: ExpectedNote[];
}

/** A note by id, by record or whole, or any of those with arguments. */
export type NoteToConsume<Type extends NoteDefinition = NoteDefinition> = NoteRef | NoteWithArgs<Type>;

export interface Input extends Omit<NoteWithArgs, "note"> {
  id: string;
  field: string;
  /** Set when the caller gave the whole note, which then need not be in the store. */
  bytes?: Uint8Array;
}

export function parseInput(given: NoteToConsume, field: string): Input {
  if (!isRecord(given) || !("note" in given) || typeof given.note === "function")
    return { ...formats().toPlain("noteRef", given, field), field };
  const { note, type = (note as TypedNote | null)?.type, args, expectedNotes } = given as NoteWithArgs;
  return {
    ...formats().toPlain("noteRef", note, `${field}.note`),
    field,
    type: type && parseDefinition(type, `${field}.type`),
    args,
    expectedNotes,
  };
}

/** Without repeats. */
export function parseInputs(notes: NoteToConsume[] | undefined, field: string): Input[] {
  const listed = parseList(notes, field, protocol.limits.notesPerTransaction).map((note, index) =>
    parseInput(note, `${field}[${index}]`),
  );
  return [...new Map(listed.map((input) => [input.id, input])).values()];
}

/** The note with its arguments and the notes that it will make. */
async function withArgs(
  backend: Backend,
  note: WholeNote,
  { field, type, args, expectedNotes }: Input,
): Promise<WholeNote & Consumed> {
  const scripts = backend.part(NoteScripts);
  if (type && (await scripts.of(type)).root !== note.scriptRoot)
    throw badField(`${field}.type`, `note ${note.id} has another script.`);
  const consumed: WholeNote & Consumed = { ...note };
  if (isRecord(args)) {
    const named = type ?? scripts.typeOf(note.scriptRoot);
    if (!named) throw badField(`${field}.type`, "named args need the note's definition.");
    const { layout } = await scripts.of(named);
    consumed.args = encodeNoteArgs(named, args, `${field}.args`, backend.prefix, layout);
  } else if (args !== undefined) consumed.args = parseSecretWord(args, `${field}.args`);
  if (expectedNotes === undefined) return consumed;
  if (!Array.isArray(expectedNotes))
    throw badField(`${field}.expectedNotes`, `${show(expectedNotes)} is not an array.`);
  const expected = expectedNotes.map((each, index) =>
    parseExpected(backend, each, `${field}.expectedNotes[${index}]`),
  );
  return { ...consumed, expected: await Promise.all(expected) };
}

/** The store does not receive a network note of its own, which its sender may want back. */
async function ownNetworkNote({ ledger }: Backend, id: string): Promise<WholeNote | null> {
  const note =
    (await ledger.noteStatus(id, "sent")) === "committed" ? await ledger.wholeNote(id, "sent") : null;
  return note?.networkTarget ? note : null;
}

export async function loadInput(
  backend: Backend,
  accountId: HexId,
  { id, field, bytes }: Input,
): Promise<WholeNote> {
  if (!(await backend.ledger.noteStatus(id))) await backend.part(Inbox).settled();
  const status = await backend.ledger.noteStatus(id);
  if (status === "consumed" || status === "processing" || (await notesBeingSpent(backend)).has(id)) {
    throw badField(field, `note ${id} is already spent.`, "NOTE_ALREADY_CONSUMED");
  }
  const note =
    (await backend.ledger.wholeNote(id)) ??
    (bytes ? formats().describeNote(bytes) : await ownNetworkNote(backend, id));
  if (!note) {
    const reason = status
      ? "is not on chain yet. Wait for it with waitForConsumableNotes"
      : "is not in this store. Sync, or import it";
    throw inShort(
      status ? "This note has not reached the network yet." : "The note was not found.",
      badField(field, `note ${id} ${reason}.`, status ? "NOTE_NOT_CONSUMABLE" : "NOTE_NOT_FOUND"),
    );
  }
  const opensAt = note.payment ? consumableFrom(note.payment, accountId) : 0;
  const height = await backend.ledger.height();
  if (opensAt > height) {
    const reason =
      opensAt === Infinity
        ? "is for another account"
        : `opens to this account at block ${opensAt}, and the chain is at ${height}`;
    throw inShort(
      opensAt === Infinity ? "This note is for another account." : "It is too early to take this note.",
      badField(field, `note ${id} ${reason}.`, "NOTE_NOT_CONSUMABLE"),
    );
  }
  return note;
}

export function inflowOf({ id, nullifier, assets, sender, price }: WholeNote): InputFlow {
  return { id, nullifier, assets, party: sender, isSwap: !!price };
}

/** What each note may do: what a standard script allows, or else what a trial of it alone showed. */
async function allowancesOf(
  backend: Backend,
  accountId: HexId,
  notes: (WholeNote & Consumed)[],
): Promise<Effects[]> {
  const trials = backend.part(Trials);
  const custom =
    notes.some(hasOwnScript) && !(await isWalletHeld(backend, accountId)) ? notes.filter(hasOwnScript) : [];
  const bare = custom.filter(({ args, expected }) => !args && !expected);
  const known = bare.length > 0 ? await trials.shown(accountId, await candidatesOf(backend, bare)) : [];
  const shown = new Map(bare.map((note, at) => [note, known[at]!]));
  // What a script does with arguments is not remembered, since they may be a secret.
  for (const note of custom.filter((each) => !shown.has(each))) {
    const outcome = await trials.together(accountId, (attempt) => attempt([note]));
    if (typeof outcome === "object") shown.set(note, outcome);
  }
  return notes.map((note) => shown.get(note) ?? (note.price ? paying(note.price) : NOTHING));
}

/** One call's input notes, from its plan to its error. */
export class Inputs {
  notes: Attempted[] = [];

  constructor(
    private readonly backend: Backend,
    private readonly accountId: HexId,
    private readonly listed: Input[],
  ) {}

  /** Loads the notes, and gives what they may do. */
  async prepare(): Promise<Built & { allowed: Effects }> {
    const { backend, accountId } = this;
    const notes: (WholeNote & Consumed)[] = [];
    for (const input of this.listed)
      notes.push(await withArgs(backend, await loadInput(backend, accountId, input), input));
    const untyped = notes.filter((note, at) => hasOwnScript(note) && !this.listed[at]!.type);
    const allowances = await allowancesOf(backend, accountId, notes);
    this.notes = notes.map((note, at) => ({ ...note, allowed: allowances[at]! }));
    return {
      transaction: { consume: notes },
      allowed: sumOf(allowances),
      inputs: notes.map(inflowOf),
      runsForeignCode: notes.some(hasOwnScript),
      isAskedFor:
        untyped.length === 0 || (await candidatesOf(backend, untyped)).every(({ isAsked }) => isAsked),
    };
  }

  /** Sets the notes aside that broke the transaction. */
  readonly blame = async (error: unknown): Promise<never> => {
    throw await setFaultyNotesAside(this.backend, this.accountId, this.notes, toMidenError(error));
  };
}
