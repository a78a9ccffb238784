/**
 * The store has an account's latest state in four tables. Four more hold what each state replaced, by its nonce, and
 * the SDK undoes a discarded transaction from those. Here the two sets are read as a list of whole states, and written
 * back from one, so that both sides can go back.
 */
import { reading, type Database } from "../../../platform/database";
import type { Row, Tables, Writing } from "../../../platform/tables";
import type { HexId } from "../../../values/account-id";
import type { AccountRow } from "../../common/line";

/** A standard faucet has one of these. */
export const FAUCET_SLOTS = [
  "miden::standards::faucets::fungible::token_config",
  "miden::standards::faucets::non_fungible::symbol",
];

const [HEADS, PAST_HEADS] = ["latestAccountHeaders", "historicalAccountHeaders"];
const PARTS = [
  { part: "slots", table: "AccountStorage", key: ["slotName"], value: "slotValue", old: "oldSlotValue" },
  { part: "entries", table: "StorageMapEntries", key: ["slotName", "key"], value: "value", old: "oldValue" },
  { part: "assets", table: "AccountAssets", key: ["vaultKey"], value: "asset", old: "oldAsset" },
] as const;
type Part = (typeof PARTS)[number];

export const STATE_TABLES = [
  HEADS,
  PAST_HEADS,
  ...PARTS.flatMap(({ table }) => [`latest${table}`, `historical${table}`]),
];

/** A header's row, with the rows of its contents. Its code stays in the store under its hash. */
export type State = AccountRow & Record<Part["part"], Row[]>;

function without(row: Row, ...columns: string[]): Row {
  return Object.fromEntries(Object.entries(row).filter(([column]) => !columns.includes(column)));
}

function keyed(rows: Row[], { key }: Part): Map<string, Row> {
  return new Map(rows.map((row) => [key.map((column) => row[column]).join(), row]));
}

function stateOf(header: Row, rowsOf: (part: Part) => Row[]): State {
  return { ...header, ...Object.fromEntries(PARTS.map((each) => [each.part, rowsOf(each)])) } as State;
}

/** Oldest first. `tables` has the rows of one account. */
export function statesIn(tables: Tables): State[] {
  const [head] = tables[HEADS]!;
  const states = head ? [stateOf(head, ({ table }) => tables[`latest${table}`]!)] : [];
  for (let [later] = states; later; [later] = states) {
    const isReplaced = (row: Row): boolean => row.replacedAtNonce === later.nonce;
    const header = tables[PAST_HEADS]?.find(
      (row) => isReplaced(row) && BigInt(String(row.nonce)) < BigInt(later.nonce),
    );
    if (!header) break;
    const undone = (each: Part): Row[] => {
      const rows = keyed(later[each.part], each);
      for (const [key, row] of keyed(tables[`historical${each.table}`]!.filter(isReplaced), each))
        if (row[each.old] === null) rows.delete(key);
        else rows.set(key, { ...without(row, "replacedAtNonce", each.old), [each.value]: row[each.old] });
      return [...rows.values()];
    };
    states.unshift(stateOf(without(header, "replacedAtNonce"), undone));
  }
  return states;
}

/** The way back. Their nonces must rise. */
export function tablesOf(states: State[]): Tables {
  const tables: Tables = Object.fromEntries(STATE_TABLES.map((name) => [name, []]));
  for (const [at, state] of states.entries()) {
    const [header, later] = [without(state, ...PARTS.map(({ part }) => part)), states[at + 1]];
    if (!later) {
      tables[HEADS] = [header];
      for (const { part, table } of PARTS) tables[`latest${table}`] = state[part];
      continue;
    }
    tables[PAST_HEADS]!.push({ ...header, replacedAtNonce: later.nonce });
    for (const each of PARTS) {
      const [before, after] = [keyed(state[each.part], each), keyed(later[each.part], each)];
      for (const [key, row] of new Map([...after, ...before])) {
        const old = before.get(key)?.[each.value] ?? null;
        if (old !== after.get(key)?.[each.value])
          tables[`historical${each.table}`]!.push({
            ...without(row, each.value),
            replacedAtNonce: later.nonce,
            [each.old]: old,
          });
      }
    }
  }
  return tables;
}

export function ownerOf(row: Row): unknown {
  return row.accountId ?? row.id;
}

interface Source {
  getAll(key: string): Promise<unknown[]>;
  getAllKeys(key: string): Promise<IDBValidKey[]>;
}
interface Reading {
  objectStore(name: string): Source & { index(name: string): Source };
}

/** Finds an account's rows in a table. */
function sourceOf(tx: Reading, name: string): Source {
  const table = tx.objectStore(name);
  return name === HEADS ? table : table.index(name === PAST_HEADS ? "id" : "accountId");
}

async function readFrom(tx: Reading, id: HexId, names: string[] = STATE_TABLES): Promise<State[]> {
  const tables = names.map(async (name) => [name, await sourceOf(tx, name).getAll(id)]);
  return statesIn(Object.fromEntries(await Promise.all(tables)) as Tables);
}

export function readStates(db: Database, id: HexId): Promise<State[]> {
  return db.use((open) => readFrom(reading(open, STATE_TABLES), id));
}

/** It is nearly always the latest one that is wanted. */
export function readState(db: Database, id: HexId, commitment: string): Promise<State | undefined> {
  return db.use(async (open) => {
    const tx = reading(open, STATE_TABLES);
    const isLatest = (await tx.objectStore(HEADS).get(id))?.accountCommitment === commitment;
    if (!isLatest && !(await tx.objectStore(PAST_HEADS).count(commitment))) return undefined;
    const states = await readFrom(
      tx,
      id,
      STATE_TABLES.filter((name) => !isLatest || name.startsWith("latest")),
    );
    return states.find((state) => state.accountCommitment === commitment);
  });
}

/** An account that the store holds is never left without a state, and one that it does not hold gains none. */
export async function changeStates(
  tx: Writing,
  id: HexId,
  change: (states: State[]) => State[],
): Promise<void> {
  const before = await readFrom(tx, id);
  const after = before.length > 0 ? change(before) : [];
  if (
    after.length === 0 ||
    (after.length === before.length && after.every((state, at) => state === before[at]))
  )
    return;
  for (const [name, rows] of Object.entries(tablesOf(after))) {
    const table = tx.objectStore(name);
    const keys = await sourceOf(tx, name).getAllKeys(id);
    await Promise.all([...keys.map((key) => table.delete(key)), ...rows.map(async (row) => table.put(row))]);
  }
}

export function byNonce(a: AccountRow, b: AccountRow): number {
  return Number(BigInt(a.nonce) - BigInt(b.nonce));
}
