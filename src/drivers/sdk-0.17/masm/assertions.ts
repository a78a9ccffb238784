/** A script that has been stored or sent keeps only a number for each assertion's text: the start of its hash. */
import { blake3 } from "@noble/hashes/blake3";
import { encodeText, fromLittleEndian } from "../../../values/bytes";
import { assertionTexts } from "../../common/errors";
import { tokenize } from "../../common/masm/tokens";

/** Lets a failure on this page show the texts of this source. */
export function learnAssertions(source: string): void {
  for (const { text: quoted } of tokenize(source)) {
    if (!quoted.startsWith('"')) continue;
    const text = quoted.slice(1, -1);
    assertionTexts.set(String(fromLittleEndian(blake3(encodeText(text), { dkLen: 8 }))), text);
  }
}
