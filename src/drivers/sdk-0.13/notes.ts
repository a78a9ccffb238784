import type { Note, NoteAttachment } from "@miden-sdk/miden-sdk";
import { toHex } from "../../values/bytes";
import { idFromFelts } from "../common/codecs";
import type { Attached, NoteForms } from "../common/line";
import { sdk } from "../common/load";
import { take, toAccountId } from "../common/objects";
import { attachmentOf, readAttachment } from "./attachments";
import { findExpectedNote, importLocated, importNote } from "./engine/import-notes";
import { idOf, seal, tagOn } from "./envelopes";
import { describeId } from "./ids";
import { searchFile } from "./note-files";
import { protocol013 } from "./protocol";

function toAttachment({ values, target }: Attached): NoteAttachment {
  if (!target) return attachmentOf(values);
  return sdk().NoteAttachment.newNetworkAccountTarget(toAccountId(target), sdk().NoteExecutionHint.always());
}

export const notes: NoteForms = {
  hash: (felts) => sdk().Rpo256.hashElements(felts),
  recipient: (serialNumber, script, inputs) =>
    new (sdk().NoteRecipient)(serialNumber, script, new (sdk().NoteInputs)(inputs)),
  inputsOf: (recipient) =>
    take(recipient.inputs(), (list) => list.values().map((felt) => take(felt, () => felt.asInt()))),
  note: (assets, metadata, recipient, attached) =>
    new (sdk().Note)(assets, metadata.withAttachment(toAttachment(attached)), recipient),
  attachmentOf,
  readAttachment,
  indexOf: (location) => location.nodeIndexInBlock(),

  paymentInputs: (to, timed) =>
    protocol013.encode("memory", [
      to,
      ...(timed ? [timed.recallHeight, timed.timelockHeight].map(BigInt) : []),
    ]),
  readPayment(inputs, isTimed) {
    const [suffix = 0n, prefix = 0n, recall = 0n, timelock = 0n] = inputs;
    if (inputs.length !== (isTimed ? 4 : 2)) return null;
    return {
      target: idFromFelts(describeId, prefix, suffix),
      recallHeight: Number(recall),
      timelockHeight: Number(timelock),
    };
  },
  readPrice(inputs) {
    const [amount = 0n, zero, suffix = 0n, prefix = 0n] = inputs.slice(8, 12);
    const assetId = zero === 0n && idFromFelts(describeId, prefix, suffix);
    return assetId ? { assetId, amount } : null;
  },

  keyOf: (details) => details.id().toString(),
  /** An id leaves the metadata out. A node shows the commitment to both, and a serialized chain holds the header. */
  fingerprintOf: (note, { header }) => `${note.commitment().toHex()}/${toHex(header)}`,
  seal,
  idOf,
  tagOn,

  load(client, rows) {
    const { NoteFilter, NoteFilterTypes, NoteId } = sdk();
    return client.getInputNotes(
      new NoteFilter(
        NoteFilterTypes.List,
        rows.map(({ noteId }) => NoteId.fromHex(noteId!)),
      ),
    );
  },
  async loadSent(client, { noteId }): Promise<Note | undefined> {
    const sent = await client.getOutputNote(noteId!);
    return sent.recipient() && new (sdk().Note)(sent.assets(), sent.metadata(), sent.recipient()!);
  },

  exportSent: (client, id) => client.exportNoteFile(id, "Full"),

  compact: { version: 1, bytesOf: (script) => script.serialize() },
  idIn: (file) => take(sdk().NoteFile.deserialize(file), (parsed) => parsed.noteId().toString()),
  searchFile: (details, tag) => searchFile(details, tag, 0),
  importFile: importNote,
  findExpected: findExpectedNote,
  importLocated,
};
