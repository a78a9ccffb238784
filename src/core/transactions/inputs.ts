/** The notes that a caller has named for a transaction to consume. */
import { loadWholeNote, parseNoteRef, type NoteRef, type WholeNote } from "../../sdk/notes";
import type { HexId } from "../../values/account-id";
import { parseList } from "../../values/arguments";
import type { NoteFlow } from "../../values/assets";
import { NOTHING, paying, sumOf, type Effects } from "../../values/effects";
import { badField } from "../../values/errors";
import { toMidenError } from "../../values/wasm-errors";
import { Inbox } from "../notes/inbox";
import { claimHeight } from "../notes/read";
import { Trials } from "../notes/trials";
import type { Backend } from "../runtime/backend";
import { isWalletHeld } from "../signers/wallet-account";
import { notesBeingSpent } from "../signers/wallet-jobs";
import { candidatesOf, hasOwnScript, setCulpritsAside, type Attempted } from "./culprits";
import type { Built } from "./plan";
import { MAX_NOTES } from "./send";

export interface Input {
  id: string;
  field: string;
  /** Set when the caller gave the whole note, which then need not be in the store. */
  bytes?: Uint8Array;
}

/** Without repeats. */
export function parseInputs(notes: NoteRef[] | undefined, field: string): Input[] {
  const listed = parseList(notes, field, MAX_NOTES).map((note, index) => ({
    ...parseNoteRef(note, `${field}[${index}]`),
    field: `${field}[${index}]`,
  }));
  return [...new Map(listed.map((input) => [input.id, input])).values()];
}

export async function loadInput(
  backend: Backend,
  accountId: HexId,
  { id, field, bytes }: Input,
): Promise<WholeNote> {
  if (!(await backend.store.noteStatus(id))) await backend.part(Inbox).settled();
  const status = await backend.store.noteStatus(id);
  if (status === "consumed" || status === "processing" || (await notesBeingSpent(backend)).has(id)) {
    throw badField(field, `note ${id} is already spent.`, "NOTE_ALREADY_CONSUMED");
  }
  const note = await loadWholeNote(backend.store, id, bytes);
  if (!note) {
    const reason = status
      ? "is not on chain yet. Wait for it with waitForConsumableNotes"
      : "is not in this store. Sync, or import it";
    throw badField(field, `note ${id} ${reason}.`, status ? "NOTE_NOT_CONSUMABLE" : "NOTE_NOT_FOUND");
  }
  const opensAt = note.terms ? claimHeight(note.terms, note.sender, accountId) : 0;
  const height = await backend.store.height();
  if (opensAt > height) {
    const reason =
      opensAt === Infinity
        ? "is for another account"
        : `opens to this account at block ${opensAt}, and the chain is at ${height}`;
    throw badField(field, `note ${id} ${reason}.`, "NOTE_NOT_CONSUMABLE");
  }
  return note;
}

export function inflowOf({ id, assets, sender, price }: WholeNote): NoteFlow {
  return { id, assets, party: sender, isSwap: !!price };
}

/** What each note may do: what its terms say, or else what its lone trial showed. */
async function allowancesOf(backend: Backend, accountId: HexId, notes: WholeNote[]): Promise<Effects[]> {
  const custom = notes.filter(hasOwnScript);
  const shown =
    custom.length > 0 && !(await isWalletHeld(backend, accountId))
      ? await backend.part(Trials).shown(accountId, await candidatesOf(backend, custom))
      : [];
  return notes.map((note) => shown[custom.indexOf(note)] ?? (note.price ? paying(note.price) : NOTHING));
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
  async prepare(): Promise<Omit<Built, "request"> & { allowed: Effects }> {
    const { backend, accountId } = this;
    const notes: WholeNote[] = [];
    for (const input of this.listed) notes.push(await loadInput(backend, accountId, input));
    const custom = notes.filter(hasOwnScript);
    const allowances = await allowancesOf(backend, accountId, notes);
    this.notes = notes.map((note, at) => ({ ...note, allowed: allowances[at]! }));
    return {
      allowed: sumOf(allowances),
      inputs: notes.map(inflowOf),
      runsForeignCode: custom.length > 0,
      isAskedFor:
        custom.length === 0 || (await candidatesOf(backend, custom)).every(({ isAsked }) => isAsked),
    };
  }

  /** Sets the notes aside that broke the transaction. */
  readonly blame = async (error: unknown): Promise<never> => {
    throw await setCulpritsAside(this.backend, this.accountId, this.notes, toMidenError(error));
  };
}
