/**
 * The transactions that a block lists. A 0.13.5 node's `SyncTransactions` fails on any transaction with notes, and the
 * SDK cannot decode a block, so they are read from the block's bytes.
 */
import type { Header } from "../../../driver";
import { u32Field } from "../../../platform/grpc";
import type { HexId } from "../../../values/account-id";
import { toHex } from "../../../values/bytes";
import { callNode } from "../../common/network/node";

const ACCOUNT_ID = 15;
const WORD = 32;
const FELT = 8;
const SIGNATURE = 65;
/** A note's type, sender, tag and attachment scheme. */
const METADATA = 1 + ACCOUNT_ID + 4 + 4;
const MAX_NOTES = 1024;

/** The header that starts at `at` and where it ends, unless the bytes there cannot be one. */
function headerAt(bytes: Uint8Array, at: number): { header: Header; end: number } | undefined {
  const skip = (length: number): number => (at += length) - length;
  const u8 = (): number => bytes[skip(1)] ?? 0xff;
  const u16 = (): number => u8() + 0x100 * u8();
  /** Gives where the note's id is. Its attachment is nothing, a word or an array. */
  const note = (): number => {
    const [id, kind] = [skip(WORD + METADATA), u8()];
    skip([0, WORD][kind] ?? (kind === 2 ? FELT * u16() : Infinity));
    return id;
  };
  const list = (count: number, read: () => number): number[] => {
    const places: number[] = [];
    if (count > MAX_NOTES) at = Infinity;
    while (places.length < count && at < bytes.length) places.push(read());
    return places;
  };

  const account = skip(ACCOUNT_ID + 2 * WORD);
  // The low half of an id's eighth byte is its version.
  if (bytes[account + 7]! & 0x0f) return undefined;
  const nullifiers = list(u16(), () => {
    const [nullifier, hasNote] = [skip(WORD), u8()];
    if (hasNote === 1) note();
    else if (hasNote) at = Infinity;
    return nullifier;
  });
  const [count, length] = countAt(bytes, at);
  skip(length);
  const notes = list(count, note);
  skip(ACCOUNT_ID + FELT);
  if (!(at <= bytes.length)) return undefined;
  const word = (place: number): string => toHex(bytes.subarray(place, place + WORD));
  const accountId = toHex(bytes.subarray(account, account + ACCOUNT_ID)) as HexId;
  return { header: { accountId, nullifiers: nullifiers.map(word), noteIds: notes.map(word) }, end: at };
}

/** A list's count, and how many bytes it takes: one if its lowest bit is set, two if the next is. No list here has more. */
function countAt(bytes: Uint8Array, at: number): [number, number] {
  const [first = 0, second = 0] = [bytes[at], bytes[at + 1]];
  if (first & 1) return [first >> 1, 1];
  return first & 2 ? [(first >> 2) + (second << 6), 2] : [Infinity, 0];
}

/**
 * A block ends with its list of headers and a signature. What comes before takes the SDK to decode, so the list is found
 * from the end. A stranger's note can hold bytes that read as such a list too. The true one is always among those found,
 * so a nullifier counts only where all of them name the same account for it.
 */
export function headersOf(block: Uint8Array): Header[] {
  const bytes = block.subarray(0, -SIGNATURE);
  const tails = new Map<number, Header[]>([[bytes.length, []]]);
  const found = new Set<Header>();
  for (let at = bytes.length - 1; at > 0; at--) {
    const read = headerAt(bytes, at);
    const rest = read && tails.get(read.end);
    if (!rest) continue;
    const headers = [read.header, ...rest];
    tails.set(at, headers);
    const length = headers.length < 0x80 ? 1 : 2;
    if (String(countAt(bytes, at - length)) === String([headers.length, length]))
      for (const header of headers) found.add(header);
  }
  const spenders = new Map<string, HexId | null>();
  for (const { accountId, nullifiers } of found)
    for (const each of nullifiers)
      spenders.set(each, !spenders.has(each) || spenders.get(each) === accountId ? accountId : null);
  return [...found].map((header) => ({
    ...header,
    nullifiers: header.nullifiers.filter((each) => spenders.get(each)),
  }));
}

export async function headersIn(rpcUrl: string, block: number): Promise<Header[]> {
  const [bytes] = (await callNode(rpcUrl, "GetBlockByNumber", u32Field(1, block)))(1);
  const headers = bytes ? headersOf(bytes) : [];
  if (headers.length === 0) throw new Error(`The node gave no transaction for block ${block}.`);
  return headers;
}
