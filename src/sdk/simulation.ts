import { describeSummary, type Execution, type Simulation } from "./executed";
import type { Store } from "./store";
import { write } from "./tables/database";
import { expectedNoteIds } from "./tables/rows";

/** Anyone can send a note whose script never ends. */
export const SCRIPT_LIMIT_MS = 10_000;

/** Runs a request up to authentication, without a signer, and leaves the store as it was. The caller holds its lock. */
export async function runToSummary({ db, engine }: Store, execution: Execution): Promise<Simulation> {
  const known = await expectedNoteIds(db);
  try {
    return describeSummary(await engine.limit(engine.run("simulate", execution), SCRIPT_LIMIT_MS));
  } finally {
    // Executing stores any input note that the store did not have.
    const added = (await expectedNoteIds(db)).filter((id) => !known.includes(id));
    if (added.length > 0) {
      await write(db, ["inputNotes"], (tx) =>
        Promise.all(added.map((id) => tx.objectStore("inputNotes").delete(id))),
      );
    }
  }
}
