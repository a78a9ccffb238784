/** The parsers that take text from outside, each with the pieces that its input is made of. */
import { readBackup } from "../src/core/backup/format";
import { decodeCode } from "../src/core/claims/code";
import { decodeMessage, numberIn } from "../src/platform/grpc";
import { splitUri } from "../src/core/requests/uri";
import { parseAccountId } from "../src/core/runtime/ids";
import { parseAssetAmount } from "../src/values/amounts";
import { parseUrl } from "../src/values/arguments";
import { badField } from "../src/values/errors";
import { readPastedFile } from "../src/values/pasted";
import { parsePhrase } from "../src/values/phrase";
import { parseDigest } from "../src/values/words";
import { askedTagLength, ASSEMBLY_PARSERS, digestIn } from "./drivers";

const PASTED = [
  "=",
  "=\r\n",
  "=3D",
  "%",
  "%25",
  "%2B",
  "> ",
  " ",
  "\n",
  "\u200b",
  "+",
  "\\",
  '"',
  ".",
  "\ud800",
];
const FILE = { name: "a file", isBinary: (bytes) => bytes.length > 2, parse: (bytes) => bytes };

function readMessage(text) {
  const message = decodeMessage(Buffer.from(text, "latin1"));
  return [numberIn(message, 1), digestIn(message, 1), message(2).map((field) => decodeMessage(field))];
}

export const PARSERS = {
  ids: [
    (text) => [parseAccountId(text, "id"), askedTagLength(text)],
    [...PASTED, "0x", "a0", "mtst1", "_", "miden:"],
  ],
  digests: [(text) => parseDigest(text, "id"), [...PASTED, "0x", "ab".repeat(16)]],
  amounts: [(text) => parseAssetAmount(text, 8), ["0", "9", ".", ",", " ", "-", "e", "٣"]],
  URLs: [(text) => parseUrl(text, "url"), ["http://", "a", "/", ":", "%", " ", "["]],
  codes: [decodeCode, [...PASTED, "mclaim1", "mclaim1qqqqqqqq", "q", "qp".repeat(54)]],
  "payment requests": [splitUri, [...PASTED, "miden:", "mpay1", "mpay1qqqqqqqq", "q", "qp".repeat(55)]],
  files: [
    (text) => readPastedFile(text, FILE, (reason) => badField("file", reason)),
    [...PASTED, "bm90", "0x", "a", "data:", ","],
  ],
  backups: [
    readBackup,
    [
      ...'[]{}"\\,:1',
      '{"$bigint":"9',
      '{"$bytes":"',
      '"}',
      '{"format":"miden-hooks-backup","version":1',
      ',"encrypted":',
      ',"tables":',
    ],
  ],
  phrases: [parsePhrase, ["legal ", "WINNER", "1", "12. ", "\u0301", ...PASTED]],
  "gRPC messages": [readMessage, [..."\x00\x08\x09\x0a\x0d\x12\x7f\x80\xff", "\x0a\xff\xff\x7f"]],
  ...ASSEMBLY_PARSERS,
};
