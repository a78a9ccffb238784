/** The layout of an account's id and address. The SDK panics on an id that breaks one of its rules. */
import type { AccountType, IdFacts } from "../../driver";
import { addressOf, routingOf, type HexId } from "../../values/account-id";
import { FIELD_MODULUS } from "../../values/words";
import { idToFelts } from "../common/codecs";

/** The routing part that announces the basic wallet interface. */
const WALLET_ROUTING = "qruqqypuyph";
const NO_TAG_LENGTH = 31;
const [TAG_LENGTH, TAG_BITS] = [14, 30];
const TYPES: AccountType[] = ["regular", "regular", "fungibleFaucet", "nonFungibleFaucet"];

export function describeId(id: HexId): Required<Omit<IdFacts, "hasPolicy">> | null {
  // The storage mode has two bits of this byte, the type two and the version four.
  const byte = parseInt(id.slice(16, 18), 16);
  const [mode, [prefix, suffix]] = [byte >> 6, idToFelts(id)];
  if (byte & 0x0f || mode === 3 || prefix >= FIELD_MODULUS || suffix >> 63n) return null;
  return {
    isPrivate: mode === 2,
    isNetwork: mode === 1,
    type: TYPES[(byte >> 4) & 3]!,
    address: (network) => addressOf(id, network, WALLET_ROUTING),
    tag(address) {
      // A tag's first two bits tell its kind. The node needs all the others of a network account.
      const length = mode === 1 ? TAG_BITS : Math.min(askedTagLength(address) ?? TAG_LENGTH, TAG_LENGTH);
      return Number(prefix >> BigInt(64 - length)) << (TAG_BITS - length);
    },
  };
}

export function isFaucetId(id: HexId): boolean {
  return describeId(id)?.type !== "regular";
}

/** How many bits of its id an address lets a note's tag show, if it says. */
export function askedTagLength(reference: unknown): number | undefined {
  // The first field has key 0, and its value starts with five bits of length.
  const [key, value = 0xff] = routingOf(reference) ?? [];
  return key === 0 && value >> 3 !== NO_TAG_LENGTH ? value >> 3 : undefined;
}
