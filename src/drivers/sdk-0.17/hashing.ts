import type { Word } from "@miden-sdk/miden-sdk";
import { sdk } from "../common/load";
import { fromWord, take, toFelts } from "../common/objects";

/** `Rpo256` is still exported, but the protocol no longer uses it. */
export function hash(felts: bigint[]): Word {
  return sdk().Poseidon2.hashElements(toFelts(felts));
}

/** It frees the words. */
export function hashWords(...words: Word[]): Word {
  return hash(words.flatMap((word) => take(word, fromWord)));
}

export function textOf(word: Word): string {
  return take(word, () => word.toHex());
}
