/** The layout of an account's id. */

export function idFrom(random) {
  const bytes = Buffer.from(random);
  bytes[0] &= 0xfe;
  bytes[7] = (bytes[7] & 0xf0) | 1;
  bytes[8] &= 0x7f;
  return `0x${bytes.toString("hex")}`;
}

export const factsOf = (id) => ({ isPrivate: id.isPrivate() });

export const brokenIds = (id) => [
  ["an unknown version", `${id.slice(0, 17)}f${id.slice(18)}`],
  ["the version of Miden 0.13", `${id.slice(0, 17)}0${id.slice(18)}`],
  ["a suffix with its top bit set", `${id.slice(0, 18)}f${id.slice(19)}`],
  ["a prefix outside the field", `0xffffffffff${id.slice(12)}`],
];
