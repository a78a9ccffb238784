import { parseList } from "../values/arguments";
import { parseSecretWord, type WordInput, type WordValue } from "../values/words";
import { sdk } from "./load";
import { fromWord, toFelts } from "./objects";

/** The hash of words' elements in order. For one word, that is what a script's `hash` gives. Needs a provider that is ready. */
export function hashWords(words: readonly WordInput[]): WordValue {
  const felts = parseList(words, "words", Infinity).flatMap((word, index) =>
    parseSecretWord(word, `words[${index}]`),
  );
  return fromWord(sdk().Rpo256.hashElements(toFelts(felts)));
}
