import type {
  AccountStorageMode,
  InputNoteRecord,
  NoteScript,
  TransactionFilter,
} from "@miden-sdk/miden-sdk";
import type { Formats, ObjectForms, PlainForms } from "../../driver";
import { isBytes } from "../../values/bytes";
import { accountFileBytes, readAccountFile } from "./account-files";
import { expandFile } from "./compact-note";
import { fileFormat } from "./files";
import { consumability } from "./internals/note-records";
import { signWith } from "./keys";
import { needsNewerSdk } from "./errors";
import { line } from "./line";
import { sdk } from "./load";
import { recipientIn, toNote } from "./new-notes";
import { describeNote, describeRecord, parseNoteRef, readContents } from "./notes";
import { fromWord, take, toAccountId, toFelts } from "./objects";
import { toProver } from "./provers";
import { serializeRequest } from "./requests";

const READERS: { [Kind in keyof PlainForms]: (value: never, field: string) => PlainForms[Kind] } = {
  noteRef: parseNoteRef,
  record: describeRecord,
  walletNote: (record: InputNoteRecord) => ({
    noteType: record.metadata()?.noteType(),
    nullifier: record.nullifier() ?? "",
    state: record.state(),
  }),
  attachment: (record: InputNoteRecord) => line().notes.readAttachment(record),
  contents: readContents,
  recipient: recipientIn,
  noteScript: (script: NoteScript) => ({ root: script.root().toHex(), bytes: script.serialize() }),
  request: serializeRequest,
  filter: (filter: TransactionFilter) => line().transactions.describeFilter(filter),
  accountFile: accountFileBytes,
  storageMode: (mode: AccountStorageMode | string) => (typeof mode === "object" ? mode.asStr() : mode),
  signature: (bytes: Uint8Array) => take(sdk().Signature.deserialize(bytes), () => bytes),
};

const MAKERS: { [Kind in keyof ObjectForms]: (plain: ObjectForms[Kind][0]) => ObjectForms[Kind][1] } = {
  note: (bytes) => sdk().Note.deserialize(bytes),
  attachment: (values) => line().notes.attachmentOf(values),
  prover: toProver,
  accountId: toAccountId,
  noteId: (id) => sdk().NoteId.fromHex(id),
  summary: (bytes) => sdk().TransactionSummary.deserialize(bytes),
  consumability: ([id, opensAt]) => consumability(id, opensAt),
};

function required<T>(part: T | undefined, feature: string): T {
  if (!part) throw needsNewerSdk(feature);
  return part;
}

export const formats: Formats = {
  hash: (felts) => fromWord(line().notes.hash(toFelts(felts))),
  describeNote: (note) => take(isBytes(note) ? MAKERS.note(note) : toNote(note), describeNote),
  readEnvelope: (envelope) => ({ id: line().notes.idOf(envelope), tag: () => line().notes.tagOn(envelope) }),
  sign: signWith,
  orders: () => required(line().orders, "A partial swap"),
  bridgeNote: (out) => required(line().bridgeNote, "The bridge")(out),
  noteFile: /* @__PURE__ */ fileFormat("note", (bytes) => {
    const file = expandFile(bytes);
    return { file, id: line().notes.idIn(file) };
  }),
  accountFile: /* @__PURE__ */ fileFormat("account", readAccountFile),
  toPlain: (kind, value, field = kind) => READERS[kind](value as never, field),
  toObject: (kind, plain) => MAKERS[kind](plain),
};
