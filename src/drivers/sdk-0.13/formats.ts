import type {
  AccountStorageMode,
  InputNoteRecord,
  NoteScript,
  TransactionProver,
} from "@miden-sdk/miden-sdk";
import type { Formats, ObjectForms, PlainForms, Prover } from "../../driver";
import { decodeText, isBytes } from "../../values/bytes";
import { accountFileBytes, readAccountFile } from "./account-files";
import { attachmentOf, readAttachment } from "./attachments";
import { expandFile, isCompact } from "./compact-note";
import { idOf, tagOn } from "./envelopes";
import { inspectFilter } from "./internals/ownership";
import { signWith } from "./keys";
import { sdk } from "./load";
import { recipientIn, toNote } from "./new-notes";
import { describeNote, describeRecord, parseNoteRef } from "./notes";
import { bytesOf, fromWord, take, toFelts } from "./objects";
import { serializeRequest } from "./requests";

/** A serialized prover is `local`, or `remote`, its URL and perhaps its timeout. */
export function serializeProver(prover: Prover): string {
  return prover === "local" ? prover : ["remote", prover.url, prover.timeoutMs ?? []].flat().join("|");
}

export function describeProver(prover: TransactionProver): Prover {
  const [, url, timeout] = prover.serialize().split("|");
  return url ? { url, timeoutMs: timeout ? Number(timeout) : undefined } : "local";
}

const READERS: { [Kind in keyof PlainForms]: (value: never, field: string) => PlainForms[Kind] } = {
  noteRef: parseNoteRef,
  record: describeRecord,
  walletNote: (record: InputNoteRecord) => ({
    noteType: record.metadata()?.noteType(),
    nullifier: record.nullifier(),
    state: record.state(),
  }),
  attachment: readAttachment,
  recipient: recipientIn,
  noteScript: (script: NoteScript) => ({ root: script.root().toHex(), bytes: bytesOf(script) }),
  request: serializeRequest,
  filter: inspectFilter,
  accountFile: accountFileBytes,
  storageMode: (mode: AccountStorageMode | string) => (typeof mode === "object" ? mode.asStr() : mode),
  signature: (bytes: Uint8Array) => take(sdk().Signature.deserialize(bytes), () => bytes),
};

const MAKERS: { [Kind in keyof ObjectForms]: (plain: ObjectForms[Kind][0]) => ObjectForms[Kind][1] } = {
  note: (bytes) => sdk().Note.deserialize(bytes),
  attachment: attachmentOf,
  prover: (prover) => sdk().TransactionProver.deserialize(serializeProver(prover)),
};

export const formats: Formats = {
  hash: (felts) => fromWord(sdk().Rpo256.hashElements(toFelts(felts))),
  describeNote: (note) => take(isBytes(note) ? MAKERS.note(note) : toNote(note), describeNote),
  readEnvelope: (envelope) => ({ id: idOf(envelope), tag: () => tagOn(envelope) }),
  sign: signWith,
  noteFile: {
    name: "a note file",
    isBinary: (bytes) => isCompact(bytes) || decodeText(bytes.subarray(0, 4)) === "note",
    parse(bytes) {
      const file = expandFile(bytes);
      return { file, id: take(sdk().NoteFile.deserialize(file), (parsed) => parsed.noteId().toString()) };
    },
  },
  accountFile: {
    name: "an account file",
    isBinary: (bytes) => decodeText(bytes.subarray(0, 4)) === "acct",
    parse: readAccountFile,
  },
  toPlain: (kind, value, field = kind) => READERS[kind](value as never, field),
  toObject: (kind, plain) => MAKERS[kind](plain),
};
