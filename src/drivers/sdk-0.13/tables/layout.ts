import type { HexId } from "../../../values/account-id";
import { concatBytes, fromLittleEndian, toHex, toLittleEndian } from "../../../values/bytes";
import { feeRulesOf } from "../../common/fees";
import type { AccountRow, TableLayout } from "../../common/line";
import {
  account,
  bytes,
  count,
  digest,
  HEADER_COLUMNS,
  SHARED_COLUMNS,
  text,
} from "../../common/tables/dump-rows";
import { latestStates, TRANSACTION_STATUSES } from "../../common/tables/rows";
import { unchecked } from "../engine/sync";
import { isFaucetId } from "../ids";
import { copyAccount } from "./account-copy";
import { savedPeaks } from "./peaks";
import { carryStates, linksOf, lock, prune, restoreState, selectState, wordsOf } from "./states";

/** A serialized header holds the account root at this offset. It ends with the fee's token, the base and a timestamp. */
const ACCOUNT_ROOT_OFFSET = 72;
const CYCLES = { least: 2 ** 12, ecdsa: 12_000, falcon: 80_000, note: 3000 };
/** The cause of a discarded transaction. */
const STALE = 3;

/** A note's state and a transaction's status are their variant and then their block. */
function blockIn(state: Uint8Array): number {
  return Number(fromLittleEndian(state.subarray(1, 5)));
}

export const tables: TableLayout = {
  schema: 1,
  columns: {
    ...SHARED_COLUMNS,
    accountStorage: { commitment: digest, slotName: text, slotValue: digest, slotType: count },
    storageMapEntries: { root: digest, key: digest, value: digest },
    accountAssets: { root: digest, vaultKey: digest, faucetIdPrefix: text, asset: digest },
    accounts: HEADER_COLUMNS,
    inputNotes: { noteId: digest, nullifier: digest, ...SHARED_COLUMNS.inputNotes },
    stateSync: { id: count, blockNum: count },
    blockHeaders: { ...SHARED_COLUMNS.blockHeaders, partialBlockchainPeaks: bytes },
    trackedAccounts: { id: account },
  },
  heads: "accounts",
  height: "stateSync",
  noteKey: "noteId",
  stateTables: ["accounts"],
  contentTables: ["accountCode", "accountStorage", "storageMapEntries", "accountAssets"],
  empty: { stateSync: [{ id: 1, blockNum: 0 }] },
  collections: [savedPeaks, unchecked],

  readHead: async (db, id) => latestStates(await tables.readStates(db, id)).get(id),
  readStates: (db, id) => db.getAllFromIndex("accounts", "id", id),
  readState: (db, _id, commitment) => db.get("accounts", commitment),
  stateIn: (rows) => rows.accounts![0] as AccountRow,
  copyAccount,
  linksOf,
  kindOf: async (_tx, id) => (isFaucetId(id) ? "faucet" : "wallet"),

  dropState: (tx, _id, commitment) => tx.objectStore("accounts").delete(commitment),
  restoreState,
  selectState,
  lock,
  prune,
  carryStates,
  wordsOf,

  // Its details start with the id.
  accountOf: ({ details }) => toHex((details as Uint8Array).subarray(0, 15)) as HexId,
  status: (block, now) =>
    block === null
      ? Uint8Array.of(TRANSACTION_STATUSES.indexOf("discarded"), STALE)
      : concatBytes(
          Uint8Array.of(TRANSACTION_STATUSES.indexOf("committed")),
          toLittleEndian(block, 4),
          toLittleEndian(now, 8),
        ),
  blockIn,
  spentIn: ({ state }) => blockIn(state),
  chainOf: (header) =>
    `${toHex(header.subarray(ACCOUNT_ROOT_OFFSET, ACCOUNT_ROOT_OFFSET + 32))}/${fromLittleEndian(header.subarray(-4))}`,
  feeRules: async (_store, genesis) =>
    feeRulesOf(toHex(genesis.subarray(-23, -8)) as HexId, fromLittleEndian(genesis.subarray(-8, -4)), CYCLES),
};
