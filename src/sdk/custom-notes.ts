import type { InputNoteRecord, Note, NoteRecipient, NoteScript } from "@miden-sdk/miden-sdk";
import { idToFelts, type HexId } from "../values/account-id";
import type { Asset } from "../values/assets";
import { toHex } from "../values/bytes";
import type { NoteVisibility } from "../values/options";
import type { WordValue } from "../values/words";
import { seal } from "./envelopes";
import { sdk } from "./load";
import { bytesOf, fromWord, take, toAccountId, toFelts, toNoteType, toWord } from "./objects";
import { inputsOf, rootOf } from "./payments";

/** All that a note's id depends on, but its assets. */
export interface Recipient {
  serialNumber: WordValue;
  /** Serialized. */
  script: Uint8Array;
  inputs: bigint[];
}

export interface CustomNote extends Recipient {
  from: HexId;
  tag: number;
  /** In place of `tag`. */
  askedTag?: number;
  assets: Asset[];
  noteType: NoteVisibility;
  /** The network account for which the node is to consume it. */
  networkTarget?: HexId;
}

export function toRecipient({ serialNumber, script, inputs }: Recipient): NoteRecipient {
  const { NoteInputs, NoteRecipient, NoteScript } = sdk();
  return take(
    NoteScript.deserialize(script),
    (parsed) => new NoteRecipient(toWord(serialNumber), parsed, new NoteInputs(toFelts(inputs))),
  );
}

/** The recipient of one of the SDK's notes, or that recipient itself. Null for any other value. */
export function recipientIn(value: unknown): Recipient | null {
  const recipient = value instanceof sdk().Note ? value.recipient() : value;
  if (!(recipient instanceof sdk().NoteRecipient)) return null;
  return {
    serialNumber: fromWord(recipient.serialNum()),
    script: bytesOf(recipient.script()),
    inputs: inputsOf(recipient),
  };
}

export function paymentRecipient(to: HexId, serialNumber: WordValue): Recipient {
  return { serialNumber, script: bytesOf(sdk().NoteScript.p2id()), inputs: idToFelts(to).reverse() };
}

export function customNote({
  from,
  tag,
  askedTag = tag,
  assets,
  noteType,
  networkTarget,
  ...recipient
}: CustomNote): Note {
  const { FungibleAsset, Note, NoteAssets, NoteAttachment, NoteExecutionHint, NoteMetadata, NoteTag } = sdk();
  const bare = new NoteMetadata(toAccountId(from), toNoteType(noteType), new NoteTag(askedTag));
  return new Note(
    new NoteAssets(assets.map(({ assetId, amount }) => new FungibleAsset(toAccountId(assetId), amount))),
    networkTarget
      ? bare.withAttachment(
          NoteAttachment.newNetworkAccountTarget(toAccountId(networkTarget), NoteExecutionHint.always()),
        )
      : bare,
    toRecipient(recipient),
  );
}

export function describeScript(script: NoteScript): { root: string; bytes: Uint8Array } {
  return { root: script.root().toHex(), bytes: bytesOf(script) };
}

export interface NoteContents extends Omit<Recipient, "script"> {
  scriptRoot: string;
}

const contents = new WeakMap<InputNoteRecord, NoteContents>();

export function contentsOf(record: InputNoteRecord): NoteContents {
  if (!contents.has(record)) {
    const read = (recipient: NoteRecipient): NoteContents => ({
      scriptRoot: rootOf(recipient),
      inputs: inputsOf(recipient),
      serialNumber: fromWord(recipient.serialNum()),
    });
    contents.set(
      record,
      take(record.details(), (details) => take(details.recipient(), read)),
    );
  }
  return contents.get(record)!;
}

/** What tells a note from another with the same assets and recipient, and so the same id: its sender, tag and type. */
export interface NoteMarks {
  commitment: string;
  /** In hex, the id and the metadata as a serialized chain holds them. */
  header: string;
}

export function marksOf(note: Note): NoteMarks {
  return { commitment: note.commitment().toHex(), header: toHex(seal(note).header) };
}

export function identify(note: Note): { id: string; nullifier: string; bytes: Uint8Array } {
  return { id: note.id().toString(), nullifier: note.nullifier().toHex(), bytes: note.serialize() };
}
