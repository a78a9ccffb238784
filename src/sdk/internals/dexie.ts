/** The SDK reaches IndexedDB through Dexie, whose open connections are listed on a global. */
import { INPUT_STATE } from "../tables/rows";

interface DexieConnection {
  name?: string;
  close?(options: { disableAutoOpen: boolean }): void;
  WhereClause?: { prototype: object };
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
