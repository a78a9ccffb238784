/** Spares the SDK's sync the notes that only wait. */
import { connections } from "../../common/internals/dexie";
import { INPUT_STATE } from "../../common/tables/rows";

interface WhereClause {
  _ctx?: { table?: { name: string; db: { name: string } } };
  anyOf(this: WhereClause, ...keys: unknown[]): unknown;
}

/** The stores whose committed notes are being kept from the SDK. */
const hidden = new Set<string>();
let isPatched = false;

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
