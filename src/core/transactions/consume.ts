import { loadWholeNote, parseNoteRef, type NoteRef } from "../../sdk/notes";
import { consumeRequest } from "../../sdk/requests";
import type { HexId } from "../../values/account-id";
import { parseList } from "../../values/arguments";
import { badField } from "../../values/errors";
import type { AccountRef } from "../accounts/read";
import { claimHeight } from "../notes/read";
import { act, requireOptions } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { transact, type TransactionOptions, type TransactionResult } from "./pipeline";
import { MAX_NOTES } from "./send";

export interface ConsumeOptions extends TransactionOptions {
  accountId: AccountRef;
  notes?: NoteRef[];
  /** Another name for `notes`. */
  noteIds?: string[];
}

interface Input {
  id: string;
  field: string;
  /** Set when the caller gave the whole note, which then need not be in the store. */
  bytes?: Uint8Array;
}

async function loadInput(
  backend: Backend,
  accountId: HexId,
  { id, field, bytes }: Input,
): Promise<Uint8Array> {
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
  return note.bytes;
}

export function consume(miden: Miden, options: ConsumeOptions): Promise<TransactionResult> {
  return act(miden, (backend) => {
    requireOptions(options);
    const accountId = backend.accountId(options.accountId, "accountId");
    const field = options.noteIds && !options.notes ? "noteIds" : "notes";
    const listed = parseList<NoteRef>(options[field], field, MAX_NOTES).map((note, index) => ({
      ...parseNoteRef(note, `${field}[${index}]`),
      field: `${field}[${index}]`,
    }));
    const inputs = [...new Map(listed.map((input) => [input.id, input])).values()];
    return transact(backend, accountId, options, {
      field: "accountId",
      relay: "payments",
      async build() {
        const notes: Uint8Array[] = [];
        for (const input of inputs) notes.push(await loadInput(backend, accountId, input));
        return consumeRequest(notes);
      },
    });
  });
}
