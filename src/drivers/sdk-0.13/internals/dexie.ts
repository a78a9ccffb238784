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

/** The stores whose committed notes are being kept from the SDK. */
const hidden = new Set<string>();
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
    const states =
      table?.name === "inputNotes" && hidden.has(table.db.name)
        ? Array.from(keys[0] as ArrayLike<number>)
        : [];
    const others = states.filter((state) => state !== INPUT_STATE.committed);
    return anyOf.apply(this, states.includes(INPUT_STATE.expected) ? [others] : keys);
  };
}

/** Keeps the committed notes from the SDK's sync. Where Dexie is not as expected it sees them all, which is only slower. */
export function hidingNotes<T>(storeName: string, sync: () => Promise<T>): Promise<T> {
  patchQuery();
  hidden.add(storeName);
  return sync().finally(() => hidden.delete(storeName));
}

interface Table {
  name: string;
  db: { tables: { name: string }[] };
  where(index: string): { equals(value: number): { filter(test: unknown): unknown } };
  filter(this: Table, test: unknown): unknown;
}

let isIndexed = false;

/**
 * Each sync reads every transaction to find the pending ones, although an index has them. The SDK filters that table
 * for nothing else, so its filter starts from the index. Where Dexie is not as expected it is only slower.
 */
export function indexPendingTransactions(): void {
  const base = connections()[0]?.Table?.prototype;
  const table = base && (Object.getPrototypeOf(base) as Table | null);
  if (isIndexed || typeof table?.filter !== "function") return;
  isIndexed = true;
  const { filter } = table;
  table.filter = function (test) {
    // Without workers this runs on the page, where an app may have a Dexie table of that name.
    const isSdks = this.name === "transactions" && this.db.tables.some(({ name }) => name === "inputNotes");
    return isSdks ? this.where("statusVariant").equals(0).filter(test) : filter.call(this, test);
  };
}
