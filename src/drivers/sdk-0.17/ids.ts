/** The layout of an account's id and address. */
import type { IdFacts } from "../../driver";
import { addressOf, routingOf, type HexId } from "../../values/account-id";
import { FIELD_MODULUS } from "../../values/words";
import { idFromFelts, idToFelts } from "../common/codecs";

/** The routing part that announces the basic wallet interface. */
const WALLET_ROUTING = "qr7qqq9wr6w";
const NO_TAG_LENGTH = 63;
const [TAG_LENGTH, TAG_BITS] = [14, 32];
const [VERSION, IS_PUBLIC, HAS_CALLBACKS] = [1n, 0x10n, 0x20n];

export function describeId(id: HexId): IdFacts | null {
  const [prefix, suffix] = idToFelts(id);
  if ((prefix & 0x0fn) !== VERSION || prefix >= FIELD_MODULUS || suffix >> 63n) return null;
  const isPrivate = !(prefix & IS_PUBLIC);
  return {
    isPrivate,
    isNetwork: isPrivate ? false : undefined,
    hasPolicy: !!(prefix & HAS_CALLBACKS),
    address: (network) => addressOf(id, network, WALLET_ROUTING),
    tag(address) {
      const length = BigInt(Math.min(askedTagLength(address) ?? TAG_LENGTH, TAG_LENGTH));
      return Number((prefix >> (64n - length)) << (BigInt(TAG_BITS) - length));
    },
  };
}

/** How many bits of its id an address lets a note's tag show, if it says. */
export function askedTagLength(reference: unknown): number | undefined {
  // The first field has key 0, and its value starts with six bits of length.
  const [key, value = 0xff] = routingOf(reference) ?? [];
  return key === 0 && value >> 2 !== NO_TAG_LENGTH ? value >> 2 : undefined;
}

/** The account in a note's inputs whose suffix is at `at`, with its prefix next. */
export function accountAt(inputs: bigint[], at: number): HexId | null {
  return idFromFelts(describeId, inputs[at + 1] ?? 0n, inputs[at] ?? 0n);
}
