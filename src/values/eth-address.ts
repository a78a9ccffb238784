import { keccak_256 } from "@noble/hashes/sha3";
import { encodeText, fromHex, toHex } from "./bytes";
import { badField, inShort, show } from "./errors";

/** An address that has letters of both cases carries a checksum in them (EIP-55). */
export function parseEthAddress(value: unknown, field: string): Uint8Array {
  const refuse = (reason: string): never => {
    throw inShort("This is not a valid Ethereum address.", badField(field, reason));
  };
  const text = typeof value === "string" ? value.trim() : "";
  if (!/^0x[\da-fA-F]{40}$/.test(text)) refuse(`${show(value)} is not 0x and 40 hex digits.`);
  if (BigInt(text) === 0n) refuse("nobody can spend from the zero address.");
  const digits = text.slice(2);
  const hash = toHex(keccak_256(encodeText(digits.toLowerCase()))).slice(2);
  const checked = digits.replace(/[a-f]/gi, (letter, at: number) =>
    hash[at]! >= "8" ? letter.toUpperCase() : letter.toLowerCase(),
  );
  if (![checked, digits.toLowerCase(), digits.toUpperCase()].includes(digits))
    refuse("its checksum does not match, so a character is wrong.");
  return fromHex(text.toLowerCase());
}
