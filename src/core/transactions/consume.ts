import { loadWholeNote, parseNoteRef, type NoteRef, type WholeNote } from "../../sdk/notes";
import { consumeRequest, expiryScript } from "../../sdk/requests";
import type { HexId } from "../../values/account-id";
import { parseList } from "../../values/arguments";
import { NOTHING, paying, sumOf, type Effects } from "../../values/effects";
import { badField } from "../../values/errors";
import { toMidenError } from "../../values/wasm-errors";
import type { AccountRef } from "../accounts/read";
import { Inbox } from "../notes/inbox";
import { claimHeight } from "../notes/read";
import { Trials } from "../notes/trials";
import { act, requireOptions } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { candidatesOf, hasOwnScript, setCulpritsAside, type Attempted } from "./culprits";
import type { TransactionOptions, TransactionResult } from "./plan";
import { MAX_NOTES } from "./send";
import { transact } from "./transact";

/** Which account consumes which notes. */
export interface ConsumeOptions extends TransactionOptions {
  accountId: AccountRef;
  notes?: NoteRef[];
  /** Another name for `notes`. */
  noteIds?: string[];
}

export interface Input {
  id: string;
  field: string;
  /** Set when the caller gave the whole note, which then need not be in the store. */
  bytes?: Uint8Array;
}

export async function loadInput(
  backend: Backend,
  accountId: HexId,
  { id, field, bytes }: Input,
): Promise<WholeNote> {
  if (!(await backend.store.noteStatus(id))) await backend.part(Inbox).settled();
  const status = await backend.store.noteStatus(id);
  if (status === "consumed" || status === "processing") {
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

/** What each note may do: what its terms say, or else what its lone trial showed. */
async function allowancesOf(backend: Backend, accountId: HexId, notes: WholeNote[]): Promise<Effects[]> {
  const custom = notes.filter(hasOwnScript);
  const shown =
    custom.length > 0 ? await backend.part(Trials).shown(accountId, await candidatesOf(backend, custom)) : [];
  return notes.map((note) => shown[custom.indexOf(note)] ?? (note.price ? paying(note.price) : NOTHING));
}

/**
 * Consumes notes in one transaction, or none of them. They may do only what their terms or lone trials showed.
 * Notes that break the transaction are named in the error's `noteIds`, and leave the consumable lists.
 */
export function consume(miden: Miden, options: ConsumeOptions): Promise<TransactionResult> {
  return act(miden, async (backend) => {
    requireOptions(options);
    const accountId = backend.accountId(options.accountId, "accountId");
    const field = options.noteIds && !options.notes ? "noteIds" : "notes";
    const listed = parseList<NoteRef>(options[field], field, MAX_NOTES).map((note, index) => ({
      ...parseNoteRef(note, `${field}[${index}]`),
      field: `${field}[${index}]`,
    }));
    const inputs = [...new Map(listed.map((input) => [input.id, input])).values()];
    let attempted: Attempted[] = [];
    try {
      return await transact(backend, accountId, options, {
        field: "accountId",
        relay: "payments",
        terms: ["consume", accountId, inputs.map(({ id }) => id).sort()],
        size: { field, consumed: inputs.length },
        async build() {
          const notes: WholeNote[] = [];
          for (const input of inputs) notes.push(await loadInput(backend, accountId, input));
          const allowances = await allowancesOf(backend, accountId, notes);
          attempted = notes.map((note, at) => ({ ...note, allowed: allowances[at]! }));
          return {
            request: (expiresIn) =>
              consumeRequest(
                notes.map(({ bytes }) => bytes),
                expiryScript(backend.store, expiresIn),
              ),
            allowed: sumOf(allowances),
            runsForeignCode: notes.some(hasOwnScript),
          };
        },
      });
    } catch (error) {
      throw await setCulpritsAside(backend, accountId, attempted, toMidenError(error));
    }
  });
}
