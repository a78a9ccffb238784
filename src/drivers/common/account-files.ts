/**
 * The SDK's account file holds one state. One exported while transactions are undecided is followed by the states that
 * they started from, which the SDK ignores. See `docs/reference/formats.md`.
 */
import type { AccountFile } from "@miden-sdk/miden-sdk";
import type { ParsedAccountFile } from "../../driver";
import type { HexId } from "../../values/account-id";
import { concatBytes, encodeText, equalBytes, fromLittleEndian, toLittleEndian } from "../../values/bytes";
import { badField } from "../../values/errors";
import { line } from "./line";
import { sdk } from "./load";
import { bytesOf, hexOf, take } from "./objects";

const MAGIC = /* @__PURE__ */ encodeText("mhs");
const VERSION = 1;

export function withOtherStates(file: Uint8Array, states: Uint8Array[]): Uint8Array {
  if (states.length === 0) return file;
  const listed = states.flatMap((state) => [toLittleEndian(state.length, 4), state]);
  return concatBytes(file, line().accounts.toTail(concatBytes(MAGIC, Uint8Array.of(VERSION), ...listed)));
}

function otherStates(tail: Uint8Array, id: HexId): Uint8Array[] {
  if (!equalBytes(tail.subarray(0, MAGIC.length), MAGIC)) return [];
  const version = tail[MAGIC.length];
  if (version !== VERSION) {
    throw badField(
      "file",
      `it has format ${version}, and this miden-hooks reads format ${VERSION}. Update the app.`,
      "VERSION_MISMATCH",
    );
  }
  const states: Uint8Array[] = [];
  for (let at = MAGIC.length + 1; at < tail.length;) {
    const end = at + 4 + Number(fromLittleEndian(tail.subarray(at, at + 4)));
    const state = tail.subarray(at + 4, (at = end));
    if (take(sdk().Account.deserialize(state), (account) => hexOf(account.id())) !== id)
      throw new Error("A state is another account's.");
    states.push(state);
  }
  return states;
}

/** Null unless it is the SDK's object, and still usable. */
export function accountFileBytes(file: unknown): Uint8Array | null {
  try {
    return (file as AccountFile).serialize();
  } catch {
    return null;
  }
}

/** Throws unless it is an account file. */
export function readAccountFile(whole: Uint8Array): ParsedAccountFile {
  return take(sdk().AccountFile.deserialize(whole), (parsed) => {
    const [id, bytes] = [hexOf(parsed.accountId()), parsed.serialize()];
    const tail = line().accounts.fromTail(whole.subarray(bytes.length));
    return { id, bytes, states: [bytesOf(parsed.account()), ...otherStates(tail, id)] };
  });
}
