import { protocol } from "../../drivers";
import { parseChoice } from "../../values/arguments";
import { CODEC_SIZES, type CodecName, type TypedValue } from "../../values/codecs";
import { badField, show } from "../../values/errors";
import { parseFelt, type WordValue } from "../../values/words";
import { parseAccountId } from "../runtime/ids";
import { parseWord } from "../runtime/words";

export function parseValue(codec: CodecName, value: unknown, field: string, prefix: string): TypedValue {
  if (codec === "felt") return parseFelt(value, field);
  if (codec === "word") return parseWord(value, field);
  if (codec === "accountId") return parseAccountId(value, field, prefix);
  if (typeof value === "boolean") return value;
  throw badField(field, `${show(value)} is not true or false.`);
}

/** In storage a value fills a word from its top. */
export function encodeWord(codec: CodecName, value: unknown, field: string, prefix: string): WordValue {
  return protocol.encode("slot", [parseValue(codec, value, field, prefix)]) as WordValue;
}

/** How many field elements these take. It refuses a name that is no codec's. */
export function sizeOf(codecs: readonly unknown[], field: string): number {
  const known = Object.keys(CODEC_SIZES) as CodecName[];
  return codecs.reduce((sum: number, name) => sum + CODEC_SIZES[parseChoice(name, field, known)], 0);
}
