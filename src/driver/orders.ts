/** Partial swaps, which protocol 0.17 has. An order is a row of notes, each of which a fill replaces with the next. */
import type { HexId } from "../values/account-id";
import type { NoteVisibility } from "../values/options";
import type { WordValue } from "../values/words";
import type { Consumed, Offer } from "./executor";
import type { CustomNote, WholeNote } from "./notes";

export interface OrderForms {
  tagOf(offered: HexId, requested: HexId, noteType: NoteVisibility): number;
  /** An order's first note. */
  noteOf(offer: Offer, serialNumber: WordValue): CustomNote;
  /** The way back from a serialized note. Null unless `noteOf` gives that very note. */
  offerIn(note: Uint8Array): { offer: Offer; serialNumber: WordValue } | null;
  /** What comes of paying `amount` into a serialized order. */
  fill(note: Uint8Array, taker: HexId, amount: bigint): Fill;
}

export interface Fill {
  consumed: Consumed;
  /** The payment to the maker, and a file that finds it on chain. */
  payback: { id: string; file: Uint8Array };
  /** Null if nothing more is asked for. */
  remainder: WholeNote | null;
}
