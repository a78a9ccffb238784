import { toHex } from "../values/bytes";
import type { Proposal } from "../values/effects";
import type { Keystore } from "./connection";
import { describeExecuted, type Execution } from "./executed";
import type { Store } from "./store";
import { write } from "./tables/database";
import { expectedNoteIds } from "./tables/rows";

/** Anyone can send a note whose script never ends. */
export const SCRIPT_LIMIT_MS = 10_000;

/** Executing stores any input note that the store did not have. The function that this gives takes those out again. */
export async function markStoredNotes({ db }: Store, request: Uint8Array): Promise<() => Promise<void>> {
  const known = new Set(await expectedNoteIds(db));
  return async () => {
    const unknown = (await expectedNoteIds(db)).filter((id) => !known.has(id));
    // Others may have stored notes while a signer was thinking. A request lists the ids of its own.
    const added = unknown.filter((id) => toHex(request).includes(id.slice(2)));
    if (added.length > 0)
      await write(db, ["inputNotes"], (tx) =>
        Promise.all(added.map((id) => tx.objectStore("inputNotes").delete(id))),
      );
  };
}

/** Runs a request up to authentication, without a signer, and leaves the store as it was. The caller holds its lock. */
export async function runToSummary(store: Store, execution: Execution): Promise<Proposal> {
  const forgetNotes = await markStoredNotes(store, execution.request);
  return store.engine.run("simulate", execution, undefined, SCRIPT_LIMIT_MS).finally(forgetNotes);
}

/** The same to its end, with a key of the store's. The signature is thrown away. */
export async function runForFee(store: Store, execution: Execution, keystore?: Keystore): Promise<bigint> {
  const forgetNotes = await markStoredNotes(store, execution.request);
  const { result } = await store.engine
    .run("execute", execution, keystore, SCRIPT_LIMIT_MS)
    .finally(forgetNotes);
  return describeExecuted(result).fee;
}
