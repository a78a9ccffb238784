/**
 * WebKit puts a page away with its IndexedDB transactions open, and every other page then waits for them for ever.
 * The SDK gives no handle on its connection, so its transactions can be found only where all of them begin.
 */
import { currentVisit } from "./visit";

const names = new Set<string>();

function abort(transaction: IDBTransaction): void {
  try {
    transaction.abort();
  } catch {
    // It is committing already.
  }
}

/** Aborts the transactions on this database that are open when the page is put away. Other databases are left alone. */
export function abortOnLeaving(name: string): void {
  if (typeof document === "undefined" || typeof IDBDatabase === "undefined") return;
  const isPatched = names.size > 0;
  names.add(name);
  if (isPatched) return;
  const begin = IDBDatabase.prototype.transaction;
  IDBDatabase.prototype.transaction = function (...args) {
    const transaction = begin.apply(this, args);
    if (!names.has(this.name)) return transaction;
    const visit = currentVisit();
    if (visit.signal.aborted) abort(transaction);
    const forget = visit.onEnd(() => abort(transaction));
    for (const event of ["complete", "abort"]) transaction.addEventListener(event, forget);
    return transaction;
  };
}
