/** Lets a failed assertion be traced to its source. */
import { blake3 } from "@noble/hashes/blake3";
import { encodeText, fromLittleEndian } from "../../../values/bytes";
import { assertionTexts, definedSources, placeText } from "../failed-assertions";
import { isKeyword, normalizeSource, tokenize } from "./tokens";

/** The SDK gives no position, so each assertion without a text gets its own as one. A text is no part of a script's hash. */
export function withPlaces(source: string, module: string): string {
  const tokens = tokenize(source);
  let [placed, copied, line, lineStart] = ["", 0, 1, 0];
  for (const [at, token] of tokens.entries()) {
    const isPlain =
      isKeyword(token, "assert", "assertz", "assert_eq", "assert_eqw") && tokens[at + 1]?.text !== ".";
    if (!isPlain) continue;
    for (let index = copied; index < token.start; index++)
      if (source[index] === "\n") [line, lineStart] = [line + 1, index + 1];
    placed += `${source.slice(copied, token.end)}.err="${placeText(module, line, token.start - lineStart + 1)}"`;
    copied = token.end;
  }
  return placed + source.slice(copied);
}

/** A script that has been stored or sent may keep only a number for each text: the start of its hash. */
export function learnAssertions(source: string): void {
  for (const { text: quoted } of tokenize(source)) {
    if (!quoted.startsWith('"')) continue;
    const text = quoted.slice(1, -1);
    assertionTexts.set(String(fromLittleEndian(blake3(encodeText(text), { dkLen: 8 }))), text);
  }
}

/** Reads the sources that were defined here, since a note or a contract may fail on a page that never compiled it. */
export function learnDefined(): void {
  for (const [source, module] of definedSources) learnAssertions(withPlaces(normalizeSource(source), module));
  definedSources.clear();
}
