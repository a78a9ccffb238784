import type { HexId } from "./account-id";
import type { WordValue } from "./words";

/** What each codec reads as. An account id of zero, as in an empty slot, reads as null. */
export interface Decoded {
  felt: bigint;
  word: WordValue;
  bool: boolean;
  accountId: string | null;
}

export type CodecName = keyof Decoded;

/** A checked value of any codec. */
export type TypedValue = bigint | WordValue | boolean | HexId;

/** How many field elements each takes. */
export const CODEC_SIZES: Record<CodecName, number> = { felt: 1, word: 4, bool: 1, accountId: 2 };
