/** The layout of an account's id. */

/** Makes any 15 bytes a valid id. */
export function idFrom(random) {
  const bytes = Buffer.from(random);
  bytes[0] &= 0xfe;
  bytes[7] = (bytes[7] % 12) << 4;
  bytes[8] &= 0x7f;
  return `0x${bytes.toString("hex")}`;
}

/** What the SDK reads from one of its ids. */
export const factsOf = (id) => ({ isPrivate: id.isPrivate(), isNetwork: id.isNetwork() });

export const brokenIds = (id) => [
  ["an unknown version", `${id.slice(0, 17)}f${id.slice(18)}`],
  ["an unknown storage mode", `${id.slice(0, 16)}d${id.slice(17)}`],
  ["a suffix with its top bit set", `${id.slice(0, 18)}f${id.slice(19)}`],
  ["a prefix outside the field", `0xffffffffff${id.slice(12)}`],
];
