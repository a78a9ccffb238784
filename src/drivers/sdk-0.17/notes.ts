import type { NoteAttachment } from "@miden-sdk/miden-sdk";
import { decodeMessage, numberIn } from "../../platform/grpc";
import type { HexId } from "../../values/account-id";
import { idFromFelts } from "../common/codecs";
import type { Attached, NoteForms } from "../common/line";
import { sdk } from "../common/load";
import { fromAssets, fromWord, take, toAccountId, toWord } from "../common/objects";
import { idOf, seal, tagOn } from "./envelopes";
import { commitmentOf } from "./headers";
import { describeId } from "./ids";
import { findExpected, importFile, importLocated, loadRecords } from "./import-notes";
import { listIn } from "./messages";
import { namesIn, scriptBytes, searchFile } from "./note-files";
import { protocol017 } from "./protocol";

function attachmentOf(values: bigint[]): NoteAttachment {
  return new (sdk().NoteAttachment)(BigUint64Array.from(values));
}

/** The SDK's empty attachment is a word of zeros, which is not the same as none. */
function toAttachments(attached: Attached): NoteAttachment[] {
  if (Array.isArray(attached)) return attached.length > 0 ? [attachmentOf(attached)] : [];
  return [
    new (sdk().NetworkAccountTarget)(toAccountId(attached), sdk().NoteExecutionHint.always()).toAttachment(),
  ];
}

/** Its suffix is at `at`, and its prefix next. */
function accountAt(inputs: bigint[], at: number): HexId | null {
  return idFromFelts(describeId, inputs[at + 1] ?? 0n, inputs[at] ?? 0n);
}

export const notes: NoteForms = {
  hash: (felts) => sdk().Poseidon2.hashElements(felts),
  recipient: (serialNumber, script, inputs) =>
    new (sdk().NoteRecipient)(serialNumber, script, new (sdk().NoteStorage)(inputs)),
  inputsOf: (recipient) =>
    take(recipient.storage(), (list) => list.items().map((felt) => take(felt, () => felt.asInt()))),
  note: (assets, metadata, recipient, attached) =>
    sdk().Note.withAttachments(assets, metadata, recipient, toAttachments(attached)),
  attachmentOf,
  /** A note can have four, of which this library writes and reads the first. */
  readAttachment(record) {
    const values = record.attachments()[0]?.toWords().flatMap(fromWord);
    return values ? { values, kind: values.length > 4 ? "array" : "word" } : null;
  },
  indexOf: (location) => location.blockNoteTreeIndex(),

  // P2ID ends with two elements of salt.
  paymentInputs: (to, timed) =>
    protocol017.encode(
      "memory",
      timed ? [timed.from, to, BigInt(timed.recallHeight), BigInt(timed.timelockHeight)] : [to, 0n, 0n],
    ),
  readPayment(inputs, isTimed) {
    if (inputs.length !== (isTimed ? 6 : 4)) return null;
    if (!isTimed) return { target: accountAt(inputs, 0), recallHeight: 0, timelockHeight: 0 };
    const reclaimer = accountAt(inputs, 0);
    return {
      reclaimer,
      target: accountAt(inputs, 2),
      recallHeight: reclaimer ? Number(inputs[4]) : 0,
      timelockHeight: Number(inputs[5]),
    };
  },
  readPrice(inputs) {
    try {
      const asset = sdk().FungibleAsset.fromVaultEntry(
        toWord(inputs.slice(0, 4)),
        toWord(inputs.slice(4, 8)),
      );
      return fromAssets([asset])[0]!;
    } catch {
      return null;
    }
  },

  keyOf: commitmentOf,
  // An id covers all of a note.
  fingerprintOf: (note) => note.id().toString(),
  seal,
  idOf,
  tagOn,

  load: loadRecords,
  /** The SDK's record of it has no accessor for the attachments, so they come from its row. */
  async loadSent(client, row) {
    const { Note, NoteAttachment, NoteAttachmentScheme, Word } = sdk();
    const sent = await client.getOutputNote(row.noteId!);
    const attachments = listIn(decodeMessage((row as { attachments?: Uint8Array }).attachments), 1).map(
      (attachment) =>
        NoteAttachment.fromWords(
          new NoteAttachmentScheme(numberIn(attachment, 1)),
          listIn(attachment, 2).map((word) => Word.deserialize(word(1)[0]!)),
        ),
    );
    return (
      sent.recipient() && Note.withAttachments(sent.assets(), sent.metadata(), sent.recipient()!, attachments)
    );
  },

  exportSent: (client, id) => client.exportNoteFile(id, sdk().NoteExportFormat.Full),

  compact: { version: 2, bytesOf: scriptBytes },
  idIn(file) {
    const { id, key } = namesIn(file);
    return (id ?? key)!;
  },
  searchFile,
  importFile,
  findExpected,
  importLocated,
};
