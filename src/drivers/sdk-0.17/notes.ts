import type { NoteAttachment } from "@miden-sdk/miden-sdk";
import { decodeMessage, numberIn } from "../../platform/grpc";
import type { HexId } from "../../values/account-id";
import type { Attached, NoteForms, NoteRow } from "../common/line";
import { sdk } from "../common/load";
import { fromAssets, fromWord, hexOf, take, toAccountId, toWord } from "../common/objects";
import { idOf, seal, tagOn } from "./envelopes";
import { commitmentOf } from "./headers";
import { accountAt } from "./ids";
import { findExpected, importFile, importLocated, loadRecords } from "./import-notes";
import { listIn } from "./messages";
import { namesIn, scriptBytes, searchFile } from "./note-files";
import { readOrder } from "./orders";
import { protocol017 } from "./protocol";

function attachmentOf(values: bigint[]): NoteAttachment {
  return new (sdk().NoteAttachment)(BigUint64Array.from(values));
}

/** The SDK's empty attachment is a word of zeros, which is not the same as none. */
function toAttachments({ values, target }: Attached): NoteAttachment[] {
  const { NetworkAccountTarget, NoteExecutionHint } = sdk();
  return [
    ...(target
      ? [new NetworkAccountTarget(toAccountId(target), NoteExecutionHint.always()).toAttachment()]
      : []),
    ...(values.length > 0 ? [attachmentOf(values)] : []),
  ];
}

function targetIn(attachment: NoteAttachment): HexId | undefined {
  try {
    return take(sdk().NetworkAccountTarget.fromAttachment(attachment), (target) => hexOf(target.targetId()));
  } catch {
    return undefined;
  }
}

/** The SDK's record of a sent note has no accessor for its attachments, so they come from its row. */
export function attachmentsIn(row: NoteRow | undefined): NoteAttachment[] {
  const { NoteAttachment, NoteAttachmentScheme, Word } = sdk();
  return listIn(decodeMessage((row as { attachments?: Uint8Array } | undefined)?.attachments), 1).map(
    (attachment) =>
      NoteAttachment.fromWords(
        new NoteAttachmentScheme(numberIn(attachment, 1)),
        listIn(attachment, 2).map((word) => Word.deserialize(word(1)[0]!)),
      ),
  );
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
  /** A note can have four, of which this library reads the first that does not name a network account. */
  readAttachment(note) {
    const values = note
      .attachments()
      .find((each) => !targetIn(each))
      ?.toWords()
      .flatMap(fromWord);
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

  readOrder,
  networkTargetOf: (note) =>
    note
      .attachments()
      .map((each) => take(each, targetIn))
      .find(Boolean),
  keyOf: commitmentOf,
  // An id covers all of a note.
  fingerprintOf: (note) => note.id().toString(),
  seal,
  idOf,
  tagOn,

  load: loadRecords,
  async loadSent(client, row) {
    const sent = await client.getOutputNote(row.noteId!);
    return (
      sent.recipient() &&
      sdk().Note.withAttachments(sent.assets(), sent.metadata(), sent.recipient()!, attachmentsIn(row))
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
