import type { Note, NoteAttachment as Attachment, NoteRecipient } from "@miden-sdk/miden-sdk";
import { idFromFelts, type HexId } from "../values/account-id";
import { totalOf, type Asset } from "../values/assets";
import { fromHex, fromLittleEndian } from "../values/bytes";
import type { NoteVisibility } from "../values/options";
import { FIELD_MODULUS } from "../values/words";
import { createNoteAttachment } from "./attachments";
import { sdk } from "./load";
import { take, toAccountId, toNoteType } from "./objects";

/** The terms of a standard pay-to-id note. A height of 0 means none. */
export interface PaymentTerms {
  /** Null if the note names no valid account. */
  target: HexId | null;
  recallHeight: number;
  timelockHeight: number;
}

export interface Payment extends Partial<Omit<PaymentTerms, "target">> {
  from: HexId;
  to: HexId;
  assets: Asset[];
  noteType: NoteVisibility;
  /** Values, or the request that the node consume the note for `to`. */
  attachment?: bigint[] | "network";
  /** In place of the usual tag of `to`. */
  askedTag?: number;
}

export function rootOf(recipient: NoteRecipient): string {
  return take(recipient.script(), (script) => script.root().toHex());
}

export function inputsOf(recipient: NoteRecipient): bigint[] {
  return take(recipient.inputs(), (list) => list.values().map((felt) => take(felt, () => felt.asInt())));
}

let inputCounts: Map<string, number> | undefined;

/** Null for a note with any other script. */
export function paymentTerms(recipient: NoteRecipient): PaymentTerms | null {
  const { NoteScript } = sdk();
  inputCounts ??= new Map([
    [NoteScript.p2id().root().toHex(), 2],
    [NoteScript.p2ide().root().toHex(), 4],
  ]);
  const count = inputCounts.get(rootOf(recipient));
  if (count === undefined) return null;
  const inputs = inputsOf(recipient);
  const [suffix = 0n, prefix = 0n, recall = 0n, timelock = 0n] = inputs;
  if (inputs.length !== count) return { target: null, recallHeight: 0, timelockHeight: 0 };
  return {
    target: idFromFelts(prefix, suffix),
    recallHeight: Number(recall),
    timelockHeight: Number(timelock),
  };
}

export function paymentNote({
  from,
  to,
  assets,
  noteType,
  attachment,
  recallHeight,
  timelockHeight,
  askedTag,
}: Payment): Note {
  const { FungibleAsset, NoteAssets, NoteAttachment, NoteExecutionHint, Note, NoteMetadata, NoteTag } = sdk();
  const held = new NoteAssets(
    assets.map(({ assetId, amount }) => new FungibleAsset(toAccountId(assetId), amount)),
  );
  const parties = [toAccountId(from), toAccountId(to), held] as const;
  const attached = (): Attachment =>
    attachment === "network"
      ? NoteAttachment.newNetworkAccountTarget(toAccountId(to), NoteExecutionHint.always())
      : createNoteAttachment(attachment ?? []);
  const form = [toNoteType(noteType), attached()] as const;
  const note =
    recallHeight || timelockHeight
      ? Note.createP2IDENote(...parties, recallHeight, timelockHeight, ...form)
      : Note.createP2IDNote(...parties, ...form);
  if (askedTag === undefined) return note;
  const metadata = new NoteMetadata(toAccountId(from), toNoteType(noteType), new NoteTag(askedTag));
  return take(note, () => new Note(note.assets(), metadata.withAttachment(attached()), note.recipient()));
}

let swapRoot: string | undefined;

/** What a standard swap offer asks for. Null for any other note, and for an offer that wants no fungible asset. */
export function swapPrice(recipient: NoteRecipient): Asset[] | null {
  swapRoot ??= sdk().NoteScript.swap().root().toHex();
  if (rootOf(recipient) !== swapRoot) return null;
  const [amount = 0n, zero, suffix = 0n, prefix = 0n] = inputsOf(recipient).slice(8, 12);
  const assetId = zero === 0n && idFromFelts(prefix, suffix);
  return assetId ? totalOf([{ assetId, amount }]) : null;
}

/** From 0 to 1, where a note comes among those of its batch. The chain sorts them by their id's first element in Montgomery form. */
export function placeInBatch(note: Note): number {
  const first = fromLittleEndian(fromHex(note.id().toString()).subarray(0, 8));
  return Number((first << 64n) % FIELD_MODULUS) / 2 ** 64;
}
