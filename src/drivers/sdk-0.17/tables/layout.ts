import { bytesField, decodeMessage, varintField } from "../../../platform/grpc";
import type { Row, Tables } from "../../../platform/tables";
import type { HexId } from "../../../values/account-id";
import type { AccountRow, TableLayout } from "../../common/line";
import { having, union } from "../../common/tables/carry-over";
import {
  account,
  bytes,
  count,
  digest,
  digits,
  HEADER_COLUMNS,
  optional,
  SHARED_COLUMNS,
  text,
} from "../../common/tables/dump-rows";
import { readHeader, syncHeight } from "../../common/tables/rows";
import { feeRules, feeTokens } from "../fees";
import { accountIn, blockField, blockIn, within } from "../messages";
import { chainIn } from "../network/node";
import {
  byNonce,
  changeStates,
  FAUCET_SLOTS,
  ownerOf,
  readState,
  readStates,
  STATE_TABLES,
  statesIn,
  tablesOf,
  type State,
} from "./states";

/** The fields of `TransactionStatus` and `InputNoteState`, and a cause of being discarded. */
const [COMMITTED, DISCARDED, CONSUMED_EXTERNAL, STALE] = [2, 3, 9, 4];
const CLIENT_SCOPE = 0;
const FOREIGN_COPIED = 8;
/** Any account may issue a token, but one that does has a slot to count it in. */
const WALLET_SLOT = /^miden::standards::(auth|inspection|metadata)::/;

const replaced = { accountId: account, replacedAtNonce: digits };

function statesOf(all: Tables, id: HexId): State[] {
  return statesIn(
    Object.fromEntries(STATE_TABLES.map((name) => [name, all[name]!.filter((row) => ownerOf(row) === id)])),
  );
}

function unlocked(states: AccountRow[]): State[] {
  return (states as State[]).map((state) => ({ ...state, locked: false })).sort(byNonce);
}

/** The tables hold one state for each nonce. Where the two sides differ, the store's becomes a spare. */
function carryStates(backup: Tables, store: Tables, ids: HexId[]): State[] {
  union(
    backup,
    store,
    "accountKeyMapping",
    ["accountIdHex", "pubKeyCommitmentHex"],
    having("accountIdHex", ids),
  );
  return ids.flatMap((id) => {
    const [own, restored] = [statesOf(store, id), statesOf(backup, id)];
    const states = [...new Map([...own, ...restored].map((state) => [state.nonce, state])).values()].sort(
      byNonce,
    );
    for (const [name, rows] of Object.entries(tablesOf(states)))
      backup[name] = [...backup[name]!.filter((row) => ownerOf(row) !== id), ...rows];
    return own.filter(
      ({ accountCommitment }) => !states.some((state) => state.accountCommitment === accountCommitment),
    );
  });
}

export const tables: TableLayout = {
  schema: 8,
  columns: {
    ...SHARED_COLUMNS,
    latestAccountHeaders: HEADER_COLUMNS,
    historicalAccountHeaders: { ...HEADER_COLUMNS, replacedAtNonce: digits },
    latestAccountStorage: { accountId: account, slotName: text, slotValue: digest, slotType: count },
    historicalAccountStorage: {
      ...replaced,
      slotName: text,
      oldSlotValue: optional(digest),
      slotType: count,
    },
    latestStorageMapEntries: { accountId: account, slotName: text, key: digest, value: digest },
    historicalStorageMapEntries: { ...replaced, slotName: text, key: digest, oldValue: optional(digest) },
    latestAccountAssets: { accountId: account, vaultKey: digest, asset: digest },
    historicalAccountAssets: { ...replaced, vaultKey: digest, oldAsset: optional(digest) },
    accountKeyMapping: { accountIdHex: account, pubKeyCommitmentHex: digest },
    accountWitnesses: { accountId: account, witness: optional(bytes) },
    inputNotes: {
      detailsCommitment: digest,
      noteId: optional(digest),
      nullifier: optional(digest),
      attachments: bytes,
      ...SHARED_COLUMNS.inputNotes,
    },
    outputNotes: { detailsCommitment: digest, attachments: bytes, ...SHARED_COLUMNS.outputNotes },
    blockchainCheckpoint: { id: count, blockNum: count, partialBlockchainPeaks: bytes },
    settings: { scope: count, ...SHARED_COLUMNS.settings },
  },
  heads: "latestAccountHeaders",
  height: "blockchainCheckpoint",
  noteKey: "detailsCommitment",
  stateTables: STATE_TABLES,
  contentTables: ["accountCode"],
  get empty() {
    return { blockchainCheckpoint: [{ id: 1, blockNum: 0, partialBlockchainPeaks: new Uint8Array() }] };
  },
  collections: [feeTokens],

  readHead: (db, id) => db.get("latestAccountHeaders", id),
  readStates,
  readState,
  stateIn: (rows) => statesIn(rows)[0]!,
  async copyAccount(db, state) {
    const settings: Row[] = await db.getAllFromIndex("settings", "scope", CLIENT_SCOPE);
    const chain: Tables = {
      blockchainCheckpoint: await db.getAll("blockchainCheckpoint"),
      blockHeaders: [(await readHeader(db, 0))!, (await readHeader(db, await syncHeight(db)))!].map(
        (row) => ({ ...row, hasClientNotes: "false" }),
      ),
      notesScripts: await db.getAll("notesScripts"),
      settings,
    };
    if (!state) return chain;
    const foreign: Row[] = await db.getAll("foreignAccountCode", null, FOREIGN_COPIED);
    const roots = new Set([state as Row, ...foreign].map(({ codeRoot }) => String(codeRoot)));
    return {
      ...chain,
      ...tablesOf([state as State]),
      // The code of the fee's faucet need then not be fetched again.
      foreignAccountCode: foreign,
      accountCode: (await Promise.all([...roots].map((root) => db.getAll("accountCode", root)))).flat(),
      addresses: await db.getAllFromIndex("addresses", "id", state.id),
    };
  },
  linksOf: async (db, id) => ({
    accountKeyMapping: ((await db.getAll("accountKeyMapping")) as Row[]).filter(having("accountIdHex", [id])),
  }),
  async kindOf(tx, id) {
    const keys = await tx.objectStore("latestAccountStorage").index("accountId").getAllKeys(id);
    const slots = keys.map((key) => (key as string[])[1]!);
    if (slots.some((slot) => FAUCET_SLOTS.includes(slot))) return "faucet";
    return slots.every((slot) => WALLET_SLOT.test(slot)) ? "wallet" : "other";
  },

  dropState: (tx, id, commitment) =>
    changeStates(tx, id, (states) => states.filter((state) => state.accountCommitment !== commitment)),
  restoreState: (tx, state) =>
    changeStates(tx, state.id, (states) =>
      unlocked([...states.filter((each) => byNonce(each, state) !== 0), state]),
    ),
  selectState: (tx, state) =>
    changeStates(tx, state.id, (states) =>
      unlocked([...states.filter((each) => byNonce(each, state) < 0), state]),
    ),
  lock: (tx, id) =>
    changeStates(tx, id, (states) =>
      states.map((state) => (state.locked ? state : { ...state, locked: true })),
    ),
  async prune(tx, id, pick, atLeast) {
    if ((await tx.objectStore("historicalAccountHeaders").index("id").count(id)) + 1 < atLeast) return;
    await changeStates(tx, id, (states) =>
      states.slice(Math.max(0, pick(states.map((state) => state.accountCommitment)))),
    );
  },
  carryStates,
  wordsOf: (all, ids) => ({
    slots: all.latestAccountStorage!.filter(having("accountId", ids)).map(({ slotValue }) => slotValue),
    inMaps: all.latestStorageMapEntries!.filter(having("accountId", ids)).map(({ value }) => value),
  }),

  accountOf: ({ details }) => accountIn(decodeMessage(details as Uint8Array), 1),
  status: (block, now) =>
    block === null
      ? bytesField(DISCARDED, varintField(1, STALE))
      : bytesField(COMMITTED, blockField(1, block), varintField(2, now)),
  blockIn: (status) => blockIn(within(status, COMMITTED), 1),
  spentIn: ({ state }) => blockIn(within(state, CONSUMED_EXTERNAL), 1),
  chainOf: (header) => chainIn(decodeMessage(header)) ?? "",
  feeRules,
};
