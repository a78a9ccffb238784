import { idFromFelts, idToFelts, parseAccountId } from "./account-id";
import { badField, failure, show } from "./errors";
import { parseFelt, parseWord, type WordValue } from "./words";

/** What each codec reads as. An account id of zero, as in an empty slot, reads as null. */
export interface Decoded {
  felt: bigint;
  word: WordValue;
  bool: boolean;
  accountId: string | null;
}

export type CodecName = keyof Decoded;

interface Codec<T> {
  size: number;
  /** Field elements, top of the stack first. */
  encode(value: unknown, field: string, prefix?: string): bigint[];
  decode(felts: bigint[]): T;
}

export type Codecs = { [Name in CodecName]: Codec<Decoded[Name]> };

export const CODECS: Codecs = {
  felt: { size: 1, encode: (value, field) => [parseFelt(value, field)], decode: ([felt = 0n]) => felt },
  word: {
    size: 4,
    encode: (value, field) => parseWord(value, field).reverse(),
    decode: (felts) => [...felts].reverse() as WordValue,
  },
  bool: {
    size: 1,
    encode(value, field) {
      if (typeof value !== "boolean") throw badField(field, `${show(value)} is not true or false.`);
      return [BigInt(value)];
    },
    decode([felt = 0n]) {
      if (felt > 1n)
        throw failure("EXECUTION_FAILED", `The contract gave ${felt} where its definition says bool.`);
      return felt === 1n;
    },
  },
  accountId: {
    size: 2,
    encode: (value, field, prefix) => idToFelts(parseAccountId(value, field, prefix)),
    decode([prefix = 0n, suffix = 0n]) {
      if (prefix === 0n && suffix === 0n) return null;
      const id = idFromFelts(prefix, suffix);
      if (!id)
        throw failure(
          "EXECUTION_FAILED",
          `The contract gave ${prefix}, ${suffix} where its definition says accountId.`,
        );
      return id;
    },
  },
};

/** The Rust compiler puts every value's first element on top of the stack, a word's too. Storage is the same for both. */
export function codecsOf(isRust: boolean): Codecs {
  return isRust
    ? { ...CODECS, word: { size: 4, encode: parseWord, decode: (felts) => felts as WordValue } }
    : CODECS;
}

/** In storage a value fills a word from its top, and zeros fill the rest. */
export function encodeWord(codec: CodecName, value: unknown, field: string, prefix?: string): WordValue {
  return [...CODECS[codec].encode(value, field, prefix), 0n, 0n, 0n].slice(0, 4).reverse() as WordValue;
}

/** Reads values off a stack, top first. */
export function decodeStack(
  names: readonly CodecName[],
  stack: readonly bigint[],
  codecs: Codecs = CODECS,
): Decoded[CodecName][] {
  const rest = [...stack];
  return names.map((name) => codecs[name].decode(rest.splice(0, codecs[name].size)));
}
