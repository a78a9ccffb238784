/** Checks the rows of a dump against the SDK's tables. The SDK stores any garbage, and then fails on every read. */
import type { Row, Tables } from "../../../platform/tables";
import type { HexId } from "../../../values/account-id";
import { isBytes } from "../../../values/bytes";
import { isRecord } from "../../../values/json";
import { describeId } from "../ids";

type Check = (value: unknown) => boolean;

const matching =
  (pattern: RegExp): Check =>
  (value) =>
    typeof value === "string" && pattern.test(value);
const optional =
  (check: Check): Check =>
  (value) =>
    value === undefined || value === null || value === "" || check(value);
const text = matching(/./);
const digest = matching(/^0x[0-9a-f]{64}$/);
const digits = matching(/^\d+$/);
const base64 = matching(/^[A-Za-z0-9+/]+=*$/);
const account: Check = (value) =>
  /^0x[0-9a-f]{30}$/.test(String(value)) && typeof value === "string" && !!describeId(value as HexId);
const count: Check = (value) => Number.isSafeInteger(value) && (value as number) >= 0;
const flag: Check = (value) => typeof value === "boolean";
const bytes: Check = isBytes;

const COLUMNS: Record<string, Record<string, Check>> = {
  accountCode: { root: digest, code: bytes },
  accountStorage: { commitment: digest, slotName: text, slotValue: digest, slotType: count },
  storageMapEntries: { root: digest, key: digest, value: digest },
  accountAssets: { root: digest, vaultKey: digest, faucetIdPrefix: text, asset: digest },
  accountAuth: { pubKeyCommitmentHex: digest, secretKeyHex: matching(/^([0-9a-f]{2})+$/) },
  accounts: {
    id: account,
    codeRoot: digest,
    storageRoot: digest,
    vaultRoot: digest,
    nonce: digits,
    accountCommitment: digest,
    accountSeed: optional(bytes),
    locked: flag,
  },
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
    noteId: digest,
    assets: bytes,
    serialNumber: bytes,
    inputs: bytes,
    scriptRoot: digest,
    nullifier: digest,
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
  stateSync: { id: count, blockNum: count },
  blockHeaders: {
    blockNum: count,
    header: bytes,
    partialBlockchainPeaks: bytes,
    hasClientNotes: matching(/^(true|false)$/),
  },
  partialBlockchainNodes: { id: count, node: digest },
  tags: { tag: base64, sourceNoteId: optional(digest), sourceAccountId: optional(account) },
  foreignAccountCode: { accountId: account, codeRoot: digest },
  settings: { key: text, value: bytes },
  trackedAccounts: { id: account },
};

/** The SDK's own dumps write byte arrays as arrays of numbers. */
function reviveBytes(value: unknown): unknown {
  const isByteList =
    Array.isArray(value) && value.every((byte) => Number.isInteger(byte) && byte >= 0 && byte < 256);
  return isByteList ? Uint8Array.from(value as number[]) : value;
}

/** Messages name the table, row and column, but never the value, which may be a key. */
export function parseTables(data: Record<string, unknown>, badDump: (reason: string) => Error): Tables {
  const missing = Object.keys(COLUMNS).filter((table) => !Array.isArray(data[table]));
  if (missing.length > 0)
    throw badDump(`it is not a whole backup: it lacks the tables ${missing.join(", ")}.`);
  const tables: Tables = {};
  for (const [table, columns] of Object.entries(COLUMNS)) {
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
  const height = tables.stateSync?.find(({ id }) => id === 1)?.blockNum;
  if (![0, height].every((block) => tables.blockHeaders?.some(({ blockNum }) => blockNum === block))) {
    throw badDump("it lacks its genesis block or the block that it was synced to.");
  }
  return tables;
}
