import { formats, knownProtocol } from "../../drivers";
import { parseList } from "../../values/arguments";
import type { WordInput, WordValue } from "../../values/words";
import { parseSecretWord } from "../runtime/words";

/** The hash of words' elements in order. For one word, that is what a script's `hash` gives. Needs a provider that is ready. */
export function hashWords(words: readonly WordInput[]): WordValue {
  const felts = parseList(words, "words", Infinity).flatMap((word, index) =>
    parseSecretWord(word, `words[${index}]`),
  );
  return formats().hash(felts);
}

/**
 * The hash of the standard payment's script (P2ID), for a script that makes such a payment. It fits a `word` input and
 * Assembly's `push`, and equals such a note's `scriptRoot`. Without the Vite or Next.js plugin it needs a provider that
 * is ready.
 */
export function paymentScriptRoot(): `0x${string}` {
  return knownProtocol().paymentScriptRoot;
}
