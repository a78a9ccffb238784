/** Tells the SDK's files by how they start, those of another line too. */
import { decodeMessage } from "../../platform/grpc";
import { decodeText } from "../../values/bytes";
import { badField } from "../../values/errors";
import type { FileFormat } from "../../values/pasted";
import type { LineName } from "../package";
import { compactVersionOf } from "./compact-note";
import { line } from "./line";

const KINDS = {
  note: { name: "a note file", field: "noteBytes", magic: "note" },
  account: { name: "an account file", field: "file", magic: "acct" },
};
const COMPACT: Record<number, LineName> = { 1: "0.13", 2: "0.17" };
/** A protobuf file starts with the key of its first field. That is also a line break, with which text may start. */
const FIRST_FIELD = 0x0a;

function lineOfFile(kind: keyof typeof KINDS, bytes: Uint8Array): LineName | undefined {
  if (decodeText(bytes.subarray(0, 4)) === KINDS[kind].magic) return "0.13";
  const compact = kind === "note" && compactVersionOf(bytes);
  if (compact) return COMPACT[compact];
  if (bytes[0] !== FIRST_FIELD || bytes.every((byte) => byte > 8)) return undefined;
  // An account starts with its version, which is a number. A note's file holds only messages.
  const [body] = decodeMessage(bytes)(1);
  const isAccount = decodeMessage(body)(1)[0]?.[0] === 1 << 3;
  return isAccount === (kind === "account") ? "0.17" : undefined;
}

export function fileFormat<T>(kind: keyof typeof KINDS, parse: (bytes: Uint8Array) => T): FileFormat<T> {
  const { name, field } = KINDS[kind];
  return {
    name,
    isBinary: (bytes) => !!lineOfFile(kind, bytes),
    parse(bytes) {
      const [its, own] = [lineOfFile(kind, bytes), line().protocol.name];
      if (its === own) return parse(bytes);
      throw badField(
        field,
        `it is ${name} of Miden ${its}, and this app is on Miden ${own}.`,
        "VERSION_MISMATCH",
      );
    },
  };
}
