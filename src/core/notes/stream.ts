import type { InputNoteRecord } from "../../driver";
import type { WordValue } from "../../values/words";
import { withMetadata, type AssetMap } from "../accounts/assets";
import { encodeAddress } from "../runtime/ids";
import type { NoteEntry } from "./read";
import { costOf } from "./select";
import type { NoteAsset } from "./summary";
import type { Takers } from "./takers";
import type { PassedTrials } from "./trials";
import { decodeInputs, type DecodedFields, type Fields, type NoteDefinition } from "./typed";

/** A note as `useNoteStream` gives it. */
export interface StreamedNote {
  /** The note's id. */
  id: string;
  /** An address, or empty while the sender is unknown. */
  sender: string;
  /** In hex, whom a standard payment is for. Null for any other note. */
  to?: string | null;
  /** Whether it has one of the two standard scripts of a payment. */
  standardPayment?: boolean;
  /** The block from which its sender can take a payment back. Null if there is none. */
  recallHeight?: number | null;
  /**
   * In hex, the account of this store that took it. Null while it is unspent, and if someone else did, as by a recall.
   * Missing while the chain is being asked.
   */
  consumedBy?: string | null;
  /** Of the first asset, else `0n`. */
  amount: bigint;
  /** All that it holds. */
  assets: NoteAsset[];
  /** What consuming it takes from the account. Missing while that is unknown, as before a custom script's trial run. */
  cost?: NoteAsset[];
  /** The SDK's record of it. */
  record: InputNoteRecord;
  /** When this store first saw it, in milliseconds. */
  firstSeenAt: number;
  /** The numbers that its sender attached, or null. */
  attachment: bigint[] | null;
  /** The hash of its script. */
  scriptRoot?: string;
  /** The random word that makes it unique. */
  serialNumber?: WordValue;
  /** As field elements. A stream with a `type` decodes them. */
  inputs?: bigint[];
}

/** A note as `useNoteStream` gives it with a `type`. */
export interface TypedNote<Type extends NoteDefinition = NoteDefinition> extends Omit<
  StreamedNote,
  "inputs"
> {
  /** Its definition. */
  type: Type;
  /** The hash of its script. */
  scriptRoot: string;
  /** The random word that makes it unique. */
  serialNumber: WordValue;
  /** Its inputs, by name. */
  inputs: DecodedFields<Type["inputs"]>;
}

/** Null for a note with another script, or with inputs that do not fit. */
export function typedInputsOf(
  note: NoteEntry,
  type: NoteDefinition,
  root: string,
): DecodedFields<Fields> | null {
  const { scriptRoot, inputs } = note.contents();
  return scriptRoot === root ? decodeInputs(type, inputs) : null;
}

export function toStreamedNote(
  note: NoteEntry,
  prefix: string,
  metadata: AssetMap,
  trials?: PassedTrials,
  takers?: Takers,
): StreamedNote {
  const { id, sender, payment, consumedBy = takers?.[id], assets, record, firstSeenAt } = note;
  const cost = costOf(note, trials);

  return {
    id,
    sender: sender ? encodeAddress(sender, prefix) : "",
    to: payment?.target ?? null,
    standardPayment: !!payment,
    recallHeight: payment?.recallHeight || null,
    consumedBy,
    amount: assets[0]?.amount ?? 0n,
    assets: withMetadata(assets, metadata),
    cost: cost && withMetadata(cost, metadata),
    record,
    firstSeenAt,
    ...note.contents(),
  };
}
