/** The SDK reaches IndexedDB through Dexie, whose open connections are listed on a global. */
import { INPUT_STATE } from "../tables/rows";

interface DexieConnection {
  name?: string;
  close?(options: { disableAutoOpen: boolean }): void;
  WhereClause?: { prototype: object };
  Table?: { prototype: object };
}

interface WhereClause {
  _ctx?: { table?: { name: string; db: { name: string } } };
  anyOf(this: WhereClause, ...keys: unknown[]): unknown;
}

/** By store, the note states that are being kept from the SDK. */
const hidden = new Map<string, number[]>();
let isPatched = false;

function connections(): DexieConnection[] {
  const dexie = Reflect.get(globalThis, Symbol.for("Dexie")) as
    { connections?: DexieConnection[] } | undefined;
  return [...(dexie?.connections ?? [])];
}

/** Closes the SDK's connections to a store until their next use. Otherwise deleting it works too, but logs a warning. */
export function releaseStore(storeName: string): void {
  for (const open of connections()) if (open.name === storeName) open.close?.({ disableAutoOpen: false });
}

/** Only the SDK's sync asks for expected and committed notes together. */
function patchQuery(): void {
  const base = connections()[0]?.WhereClause?.prototype;
  const clause = base && (Object.getPrototypeOf(base) as WhereClause | null);
  if (isPatched || typeof clause?.anyOf !== "function") return;
  isPatched = true;
  const { anyOf } = clause;
  clause.anyOf = function (...keys) {
    const table = this._ctx?.table;
    const unwanted = table?.name === "inputNotes" && hidden.get(table.db.name);
    const states = unwanted ? Array.from(keys[0] as ArrayLike<number>) : [];
    if (!unwanted || !states.includes(INPUT_STATE.expected) || !states.includes(INPUT_STATE.committed))
      return anyOf.apply(this, keys);
    return anyOf.call(
      this,
      states.filter((state) => !unwanted.includes(state)),
    );
  };
}

/** Keeps notes in these states from the SDK's sync. Where Dexie is not as expected it sees them all, which is only slower. */
export function hidingNotes<T>(storeName: string, states: number[], sync: () => Promise<T>): Promise<T> {
  patchQuery();
  hidden.set(storeName, states);
  return sync().finally(() => hidden.delete(storeName));
}

interface Table {
  name: string;
  where(index: string): { equals(value: number): { filter(test: RowTest): unknown } };
  filter(this: Table, test: RowTest): unknown;
}

type RowTest = (row: { statusVariant: number; blockNum: number }) => boolean;

let isIndexed = false;

/**
 * Each sync reads every transaction to find the pending ones, although an index has them. A filter that lets no other
 * status through is given that index to start from. Where Dexie is not as expected it reads them all, which is only slower.
 */
export function indexPendingTransactions(): void {
  const base = connections()[0]?.Table?.prototype;
  const table = base && (Object.getPrototypeOf(base) as Table | null);
  if (isIndexed || typeof table?.filter !== "function" || typeof table.where !== "function") return;
  isIndexed = true;
  const { filter } = table;
  table.filter = function (test) {
    const passes = (statusVariant: number): boolean => test({ statusVariant, blockNum: 0 });
    const isForPending = this.name === "transactions" && passes(0) && !passes(1) && !passes(2);
    return isForPending ? this.where("statusVariant").equals(0).filter(test) : filter.call(this, test);
  };
}
