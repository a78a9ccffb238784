import type { Layout } from "../../driver";
import { CODEC_SIZES, type CodecName, type Decoded, type TypedValue } from "../../values/codecs";
import { failure } from "../../values/errors";
import type { WordValue } from "../../values/words";
import { idFromFelts, idToFelts } from "./ids";

/** On the stack a word's last element is on top, and an id's prefix. In memory both lie the other way round. */
function arranged<T>(layout: Layout, felts: readonly T[]): T[] {
  const isReversed = felts.length === CODEC_SIZES.word ? layout === "stack" : layout === "memory";
  return isReversed ? felts.toReversed() : [...felts];
}

export function encode(layout: Layout, values: TypedValue[]): bigint[] {
  return values.flatMap((value) =>
    arranged(
      layout,
      typeof value === "string" ? idToFelts(value) : Array.isArray(value) ? value : [BigInt(value)],
    ),
  );
}

export function decode(
  layout: Layout,
  codecs: readonly CodecName[],
  all: readonly bigint[],
): Decoded[CodecName][] {
  const rest = [...all];
  return codecs.map((codec) => {
    const felts = arranged(layout, rest.splice(0, CODEC_SIZES[codec]));
    const [first = 0n, second = 0n] = felts;
    if (codec === "felt") return first;
    if (codec === "word") return felts as WordValue;
    if (codec === "bool" && first <= 1n) return first === 1n;
    if (codec === "accountId" && first === 0n && second === 0n) return null;
    const id = codec === "accountId" && idFromFelts(first, second);
    if (id) return id;
    throw failure(
      "EXECUTION_FAILED",
      `The contract gave ${felts.join(", ")} where its definition says ${codec}.`,
    );
  });
}
