import { sdk } from "../../sdk/load";
import { hexOf } from "../../sdk/objects";
import { paymentTerms } from "../../sdk/payments";
import { consumeRequest } from "../../sdk/requests";
import { syncHeight } from "../../sdk/store/rows";
import type { ConsumableNoteRecord, InputNoteRecord, Note, NoteId } from "../../sdk/types";
import type { HexId } from "../../values/account-id";
import { parseList } from "../../values/arguments";
import { badField } from "../../values/errors";
import { parseDigest } from "../../values/words";
import type { AccountRef } from "../accounts/read";
import { claimHeight } from "../notes/read";
import { act, requireOptions } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { transact, type TransactionOptions, type TransactionResult } from "./pipeline";
import { MAX_NOTES } from "./send";

export type NoteRef = string | NoteId | InputNoteRecord | ConsumableNoteRecord | Note;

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

function parseInput(reference: NoteRef, field: string): Input {
  if (typeof reference !== "object" || reference === null)
    return { id: parseDigest(reference, field), field };
  const note = "inputNoteRecord" in reference ? reference.inputNoteRecord() : reference;
  if (!("id" in note) || typeof note.id !== "function") return { id: parseDigest(note, field), field };
  return {
    id: parseDigest(note.id(), field),
    field,
    bytes: "serialize" in note ? note.serialize() : undefined,
  };
}

async function loadInput(backend: Backend, accountId: HexId, { id, field, bytes }: Input): Promise<Note> {
  const record = await backend.connection.withStore((client) => client.getInputNote(id));
  if (record?.isConsumed() || record?.isProcessing()) {
    throw badField(field, `note ${id} is already spent.`, "NOTE_ALREADY_CONSUMED");
  }
  const note = record?.metadata() ? record.toNote() : bytes && sdk().Note.deserialize(bytes);
  if (!note) {
    const reason = record
      ? "is not on chain yet. Wait for it with waitForConsumableNotes"
      : "is not in this store. Sync, or import it";
    throw badField(field, `note ${id} ${reason}.`, record ? "NOTE_NOT_CONSUMABLE" : "NOTE_NOT_FOUND");
  }
  const terms = paymentTerms(note.recipient());
  const opensAt = terms ? claimHeight(terms, hexOf(note.metadata().sender()), accountId) : 0;
  const height = await syncHeight(backend.db);
  if (opensAt > height) {
    const reason =
      opensAt === Infinity
        ? "is for another account"
        : `opens to this account at block ${opensAt}, and the chain is at ${height}`;
    throw badField(field, `note ${id} ${reason}.`, "NOTE_NOT_CONSUMABLE");
  }
  return note;
}

export function consume(miden: Miden, options: ConsumeOptions): Promise<TransactionResult> {
  return act(miden, (backend) => {
    requireOptions(options);
    const accountId = backend.accountId(options.accountId, "accountId");
    const field = options.noteIds && !options.notes ? "noteIds" : "notes";
    const listed = parseList<NoteRef>(options[field], field, MAX_NOTES).map((note, index) =>
      parseInput(note, `${field}[${index}]`),
    );
    const inputs = [...new Map(listed.map((input) => [input.id, input])).values()];
    return transact(backend, accountId, options, {
      field: "accountId",
      relay: "payments",
      async build() {
        const notes: Note[] = [];
        for (const input of inputs) notes.push(await loadInput(backend, accountId, input));
        return consumeRequest(notes);
      },
    });
  });
}
