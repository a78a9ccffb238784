/**
 * The SDK's sync decodes every committed note, at a millisecond each, only to ask whether it has been spent. For a
 * large store those notes are kept from it, and their nullifiers are checked here, straight from the rows.
 */
import type { SyncSummary } from "@miden-sdk/miden-sdk";
import type { Ledger } from "../../../driver";
import type { Database } from "../../../platform/database";
import { collection } from "../../../platform/records";
import { putSettings, write } from "../../../platform/tables";
import { concatBytes, toLittleEndian } from "../../../values/bytes";
import { failure } from "../../../values/errors";
import type { Connection } from "../../common/connection";
import { indexPendingTransactions } from "../../common/internals/dexie";
import type { NoteRow } from "../../common/line";
import { hidingNotes } from "../internals/dexie";
import { despiteRepeatedNotes } from "../../common/internals/repeated-notes";
import { withoutRepeats } from "../network/repeats";
import { findSpent } from "../network/nullifiers";
import { take } from "../../common/objects";
import { readNullifiers } from "../tables/nullifiers";
import { INPUT_STATE, syncHeight } from "../../common/tables/rows";

/** The height and six empty lists. */
const EMPTY_SUMMARY_LENGTH = 10;

/** The first block whose nullifiers are still to be checked. It is saved first, so a closed tab skips none. */
export const unchecked = /* @__PURE__ */ collection<number>("unchecked-from", "backup");

/** Returns whether any committed note turned out to be spent. */
async function markSpent(db: Database, rpcUrl: string, from: number, to: number): Promise<boolean> {
  const nullifiers = await readNullifiers(db);
  const spent = await findSpent(rpcUrl, from, to, nullifiers.values()).catch((cause: unknown) => {
    throw failure(
      "NODE_UNREACHABLE",
      "The node did not say which notes are spent. Check the connection.",
      cause,
    );
  });
  await write(db, ["settings", "inputNotes"], async (tx) => {
    const notes = tx.objectStore("inputNotes");
    for (const [id, nullifier] of nullifiers) {
      const block = spent.get(nullifier);
      if (block === undefined) continue;
      const row: NoteRow = await notes.get(id);
      const state = concatBytes(Uint8Array.of(INPUT_STATE.consumedExternal), toLittleEndian(block, 4));
      await notes.put({ ...row, state, stateDiscriminant: INPUT_STATE.consumedExternal });
    }
    await putSettings(tx, [unchecked.change("block", undefined)]);
  });
  return spent.size > 0;
}

/** The caller holds the store lock. */
export async function sync(connection: Connection, isLarge: boolean): ReturnType<Ledger["sync"]> {
  const { rpcUrl } = connection.target;
  const db = await connection.database();
  let from = await unchecked.get({ db }, "block");
  if (from === undefined && isLarge && rpcUrl)
    await unchecked.save({ db }, "block", (from = await syncHeight(db)));

  const run = (): Promise<SyncSummary> =>
    connection.withChain((client) => {
      indexPendingTransactions();
      return client.syncStateImpl();
    });
  const result = await despiteRepeatedNotes(db, rpcUrl, withoutRepeats, () =>
    from === undefined ? run() : hidingNotes(db.name, run),
  );
  const { height, summary } = take(result, () => ({
    height: result.blockNum(),
    summary: result.serialize(),
  }));
  const anySpent = from !== undefined && (await markSpent(db, rpcUrl!, from, height));
  return { height, summary, changed: anySpent || summary.length > EMPTY_SUMMARY_LENGTH };
}
