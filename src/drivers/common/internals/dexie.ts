/** The SDK reaches IndexedDB through Dexie, whose open connections are listed on a global. */

interface DexieConnection {
  name?: string;
  close?(options: { disableAutoOpen: boolean }): void;
  table?(name: string): object;
  WhereClause?: { prototype: object };
  Table?: { prototype: object };
}

export function connections(): DexieConnection[] {
  const dexie = Reflect.get(globalThis, Symbol.for("Dexie")) as
    { connections?: DexieConnection[] } | undefined;
  return [...(dexie?.connections ?? [])];
}

/** Closes the SDK's connections to a store until their next use. Otherwise deleting it works too, but logs a warning. */
export function releaseStore(storeName: string): void {
  for (const open of connections()) if (open.name === storeName) open.close?.({ disableAutoOpen: false });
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
