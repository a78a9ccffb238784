import type { Layout, Protocol } from "../../driver";
import type { HexId } from "../../values/account-id";
import { CODEC_SIZES, type CodecName, type Decoded } from "../../values/codecs";
import { failure } from "../../values/errors";
import type { WordValue } from "../../values/words";

export function idToFelts(id: HexId): [prefix: bigint, suffix: bigint] {
  return [BigInt(id.slice(0, 18)), BigInt(`0x${id.slice(18)}00`)];
}

/** Null if the elements are not an id's. */
export function idFromFelts(isId: Protocol["describeId"], prefix: bigint, suffix: bigint): HexId | null {
  const id: HexId = `0x${((prefix << 56n) | (suffix >> 8n)).toString(16).padStart(30, "0")}`;
  return suffix & 0xffn || !isId(id) ? null : id;
}

/** A value declares a word's elements in order, and an id's prefix first. In memory an id's suffix comes first. */
export function codecsOf(
  isId: Protocol["describeId"],
  top: "first" | "last",
): Pick<Protocol, "encode" | "decode" | "wordFromTop"> {
  /** The stack has on top what memory has first, or what it has last. */
  function arranged<T>(layout: Layout, felts: readonly T[]): T[] {
    const isWord = felts.length === CODEC_SIZES.word;
    const isLikeMemory = layout !== "stack" || top === "first";
    return layout !== "declared" && isWord !== isLikeMemory ? felts.toReversed() : [...felts];
  }
  /** Where a value starts in a word of its own: a single element is on top, and an id at the end. */
  const startOf = (size: number): number => (size === 1 && top === "first" ? 0 : CODEC_SIZES.word - size);
  const padded = (felts: bigint[], start: number = 0): bigint[] =>
    Array.from({ length: CODEC_SIZES.word }, (_, at) => felts[at - start] ?? 0n);

  return {
    wordFromTop: (felts) => (top === "first" ? padded(felts) : padded(felts).reverse()) as WordValue,
    encode: (layout, values) =>
      values.flatMap((value) => {
        const declared =
          typeof value === "string" ? idToFelts(value) : Array.isArray(value) ? value : [BigInt(value)];
        const felts = arranged(layout, declared);
        return layout === "slot" ? padded(felts, startOf(felts.length)) : felts;
      }),
    decode(layout, codecs, all) {
      const rest = [...all];
      return codecs.map((codec): Decoded[CodecName] => {
        const size = CODEC_SIZES[codec];
        const felts = arranged(layout, rest.splice(layout === "slot" ? startOf(size) : 0, size));
        const [first = 0n, second = 0n] = felts;
        if (codec === "felt") return first;
        if (codec === "word") return felts as WordValue;
        if (codec === "bool" && first <= 1n) return first === 1n;
        if (codec === "accountId" && first === 0n && second === 0n) return null;
        const id = codec === "accountId" && idFromFelts(isId, first, second);
        if (id) return id;
        throw failure(
          "EXECUTION_FAILED",
          `The contract gave ${felts.join(", ")} where its definition says ${codec}.`,
        );
      });
    },
  };
}
