/** Checks the rows of a dump against the SDK's tables. The SDK stores any garbage, and then fails on every read. */
import type { Row, Tables } from "../../../platform/tables";
import type { HexId } from "../../../values/account-id";
import { decodeText, fromBase64, isBytes } from "../../../values/bytes";
import { badDump, badField, show } from "../../../values/errors";
import { isRecord } from "../../../values/json";
import { line, type Check } from "../line";
import { compareMinor } from "../load";

const matching =
  (pattern: RegExp): Check =>
  (value) =>
    typeof value === "string" && pattern.test(value);
export const optional =
  (check: Check): Check =>
  (value) =>
    value === undefined || value === null || value === "" || check(value);
export const text = matching(/./);
export const digest = matching(/^0x[0-9a-f]{64}$/);
export const digits = matching(/^\d+$/);
const base64 = matching(/^[A-Za-z0-9+/]+=*$/);
export const account: Check = (value) =>
  /^0x[0-9a-f]{30}$/.test(String(value)) &&
  typeof value === "string" &&
  !!line().protocol.describeId(value as HexId);
export const count: Check = (value) => Number.isSafeInteger(value) && (value as number) >= 0;
const flag: Check = (value) => typeof value === "boolean";
export const bytes: Check = isBytes;

/** The tables that every line has alike, and the columns that its notes all have. */
export const SHARED_COLUMNS = {
  accountCode: { root: digest, code: bytes },
  accountAuth: { pubKeyCommitmentHex: digest, secretKeyHex: matching(/^([0-9a-f]{2})+$/) },
  addresses: { id: account, address: bytes },
  transactions: {
    id: digest,
    details: bytes,
    blockNum: count,
    scriptRoot: optional(base64),
    statusVariant: count,
    status: bytes,
  },
  transactionScripts: { scriptRoot: base64, txScript: optional(bytes) },
  inputNotes: {
    assets: bytes,
    serialNumber: bytes,
    inputs: bytes,
    scriptRoot: digest,
    state: bytes,
    stateDiscriminant: count,
    serializedCreatedAt: digits,
  },
  outputNotes: {
    noteId: digest,
    assets: bytes,
    recipientDigest: digest,
    metadata: bytes,
    nullifier: optional(digest),
    expectedHeight: count,
    stateDiscriminant: count,
    state: bytes,
  },
  notesScripts: { scriptRoot: digest, serializedNoteScript: bytes },
  blockHeaders: { blockNum: count, header: bytes, hasClientNotes: matching(/^(true|false)$/) },
  partialBlockchainNodes: { id: count, node: digest },
  tags: { tag: base64, sourceNoteId: optional(digest), sourceAccountId: optional(account) },
  foreignAccountCode: { accountId: account, codeRoot: digest },
  settings: { key: text, value: bytes },
};

export const HEADER_COLUMNS = {
  id: account,
  codeRoot: digest,
  storageRoot: digest,
  vaultRoot: digest,
  nonce: digits,
  accountCommitment: digest,
  accountSeed: optional(bytes),
  locked: flag,
};

const isBase64 = (value: unknown): boolean =>
  value === "" || (base64(value) && String(value).length % 4 === 0);

/** The SDK's own dumps write byte arrays as arrays of numbers, or as marked base64. */
function reviveBytes(value: unknown): unknown {
  if (isRecord(value) && value.__type === "Uint8Array" && isBase64(value.data))
    return fromBase64(String(value.data));
  const isByteList =
    Array.isArray(value) && value.every((byte) => Number.isInteger(byte) && byte >= 0 && byte < 256);
  return isByteList ? Uint8Array.from(value as number[]) : value;
}

function refuseOtherSdk({ settings }: Record<string, unknown>): void {
  const row: unknown =
    Array.isArray(settings) && settings.find((each) => isRecord(each) && each.key === "clientVersion");
  const stamp = isRecord(row) && reviveBytes(row.value);
  if (isBytes(stamp) && compareMinor(decodeText(stamp)) !== 0)
    throw badField(
      "storeDump",
      `SDK ${show(decodeText(stamp))} wrote it, and this app has SDK ${line().version}.`,
      "VERSION_MISMATCH",
    );
}

/** Messages name the table, row and column, but never the value, which may be a key. */
export function parseTables(data: Record<string, unknown>): Tables {
  refuseOtherSdk(data);
  const layout = line().tables;
  const missing = Object.keys(layout.columns).filter((table) => !Array.isArray(data[table]));
  if (missing.length > 0)
    throw badDump(`it is not a whole backup: it lacks the tables ${missing.join(", ")}.`);
  const tables: Tables = {};
  for (const [table, columns] of Object.entries(layout.columns)) {
    tables[table] = (data[table] as unknown[]).map((raw, index): Row => {
      if (!isRecord(raw)) throw badDump(`${table}[${index}] is not a row.`);
      const row = Object.fromEntries(
        Object.entries(raw).map(([column, value]) => [column, reviveBytes(value)]),
      );
      const damaged = Object.keys(columns).find((column) => !columns[column]!(row[column]));
      if (damaged) throw badDump(`${table}[${index}].${damaged} is damaged.`);
      return row;
    });
  }
  const height = tables[layout.height]?.find(({ id }) => id === 1)?.blockNum;
  if (![0, height].every((block) => tables.blockHeaders?.some(({ blockNum }) => blockNum === block))) {
    throw badDump("it lacks its genesis block or the block that it was synced to.");
  }
  return tables;
}
