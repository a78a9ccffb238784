/** The notes of a partial swap, as its script makes them. The SDK gives JavaScript only an order's first. */
import type { Note } from "@miden-sdk/miden-sdk";
import type { CustomNote, Fill, NewNote, Offer, OrderForms, Payment } from "../../driver";
import type { HexId } from "../../values/account-id";
import { MAX_AMOUNT } from "../../values/amounts";
import type { Asset } from "../../values/assets";
import type { NoteVisibility } from "../../values/options";
import { FIELD_MODULUS, type WordValue } from "../../values/words";
import { line, type NoteForms } from "../common/line";
import { sdk } from "../common/load";
import { recipientIn, toNote } from "../common/new-notes";
import { describeNote } from "../common/notes";
import { detailsOf, fromWord, take, toWord } from "../common/objects";
import { schemesOf } from "./headers";
import { accountAt } from "./ids";
import { searchFile } from "./note-files";
import { protocol017 } from "./protocol";

/** The scheme of the attachment that each fill leaves on its two notes: an amount, the order's id, and the fill's number. */
const FILL_SCHEME = 3;
const PUBLIC = 1n;

let script: { root: string; bytes: Uint8Array } | undefined;

function orderScript(): NonNullable<typeof script> {
  return (script ??= take(sdk().NoteScript.pswap(), (each) => ({
    root: each.root().toHex(),
    bytes: each.serialize(),
  })));
}

interface Terms {
  requested: Asset;
  leastFill: bigint;
  paybackType: NoteVisibility;
  maker: HexId;
}

function termsIn(inputs: bigint[]): Terms | null {
  const [assetId, maker, [, , amount = 0n, leastFill = 0n, type = 0n]] = [
    accountAt(inputs, 0),
    accountAt(inputs, 5),
    inputs,
  ];
  if (inputs.length !== 7 || !assetId || !maker || amount === 0n || amount > MAX_AMOUNT || type > PUBLIC)
    return null;
  return { requested: { assetId, amount }, leastFill, paybackType: type ? "public" : "private", maker };
}

function inputsOf({ requested, leastFill, paybackType, maker }: Terms): bigint[] {
  return protocol017.encode("memory", [
    requested.assetId,
    requested.amount,
    leastFill,
    paybackType === "public" ? PUBLIC : 0n,
    maker,
  ]);
}

export const readOrder: NoteForms["readOrder"] = (root, recipient) => {
  const terms = root === orderScript().root && termsIn(line().notes.inputsOf(recipient));
  if (!terms) return null;
  const { requested, maker, leastFill } = terms;
  return {
    price: [requested],
    order: { orderId: String(fromWord(recipient.serialNum())[1]), maker, leastFill },
  };
};

/** The note's type, 14 bits of the script's root, and the first byte of each token's id. */
function tagOf(offered: HexId, requested: HexId, noteType: NoteVisibility): number {
  const start = (hex: string, digits: number): number => parseInt(hex.slice(2, 2 + digits), 16);
  const kind = (noteType === "public" ? 1 << 14 : 0) | (start(orderScript().root, 4) >> 2);
  return (kind << 16) | (start(offered, 2) << 8) | start(requested, 2);
}

function noteOf(offer: Offer, serialNumber: WordValue): CustomNote {
  const { maker, offered, requested, noteType } = offer;
  return {
    from: maker,
    assets: [offered],
    noteType,
    serialNumber,
    tag: tagOf(offered.assetId, requested.assetId, noteType),
    script: orderScript().bytes,
    inputs: inputsOf({ ...offer, leastFill: 0n }),
  };
}

/** `fills` is how many came before. */
function read(
  bytes: Uint8Array,
): Terms &
  Pick<CustomNote, "noteType" | "serialNumber" | "tag"> & { id: string; offered: Asset; fills: bigint } {
  return take(sdk().Note.deserialize(bytes), (note) => {
    const { id, assets, tag, isPublic } = describeNote(note);
    const { inputs, serialNumber } = recipientIn(note)!;
    const attachments = note.attachments();
    const mark =
      attachments[
        schemesOf(
          note,
          attachments.map((each) => each.numWords()),
        ).indexOf(FILL_SCHEME)
      ];
    const fills = mark ? fromWord(mark.toWords()[0]!)[2] : 0n;
    const noteType = isPublic ? "public" : "private";
    return { ...termsIn(inputs)!, id, offered: assets[0]!, tag, noteType, serialNumber, fills };
  });
}

function nextAt(word: WordValue, at: number): WordValue {
  return word.map((felt, index) => (index === at ? (felt + 1n) % FIELD_MODULUS : felt)) as WordValue;
}

function fill(bytes: Uint8Array, taker: HexId, amount: bigint): Fill {
  const order = read(bytes);
  const { offered, requested, serialNumber } = order;
  const isWhole = amount >= requested.amount;
  const payout = isWhole ? offered.amount : (offered.amount * amount) / requested.amount;
  const marked = (note: NewNote, shown: bigint): Note =>
    take(toNote(note), (bare) => {
      const { Note, NoteAttachment, NoteAttachmentScheme } = sdk();
      const word = toWord([shown, serialNumber[1], order.fills + 1n, 0n]);
      const mark = NoteAttachment.fromWord(new NoteAttachmentScheme(FILL_SCHEME), word);
      return Note.withAttachments(bare.assets(), bare.metadata(), bare.recipient(), [mark]);
    });
  const payback: Payment = {
    from: taker,
    to: order.maker,
    assets: [{ ...requested, amount }],
    noteType: order.paybackType,
    serialNumber: nextAt(serialNumber, 0),
  };
  const remainder: CustomNote = {
    from: taker,
    assets: [{ ...offered, amount: offered.amount - payout }],
    noteType: order.noteType,
    tag: order.tag,
    serialNumber: nextAt(serialNumber, 3),
    script: orderScript().bytes,
    inputs: inputsOf({ ...order, requested: { ...requested, amount: requested.amount - amount } }),
  };
  return {
    consumed: { bytes, args: [amount, 0n, 0n, 0n], expected: isWhole ? [payback] : [payback, remainder] },
    payback: take(marked(payback, amount), (note) => ({
      id: note.id().toString(),
      file: searchFile(detailsOf(note), note.metadata().tag().asU32(), note),
    })),
    remainder: isWhole ? null : take(marked(remainder, payout), describeNote),
  };
}

export const orders: OrderForms = {
  tagOf,
  noteOf,
  offerIn(bytes) {
    const { id, maker, offered, requested, noteType, paybackType, serialNumber } = read(bytes);
    const offer = { maker, offered, requested, noteType, paybackType };
    const isSame =
      offered && take(toNote(noteOf(offer, serialNumber)), (note) => note.id().toString() === id);
    return isSame ? { offer, serialNumber } : null;
  },
  fill,
};
