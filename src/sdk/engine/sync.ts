/**
 * The SDK's sync decodes every committed note, at a millisecond each, only to ask whether it has been spent. For a
 * large store those notes are kept from it, and their nullifiers are checked here, straight from the rows.
 */
import { concatBytes, toLittleEndian } from "../../values/bytes";
import { failure } from "../../values/errors";
import type { Connection } from "../connection";
import { findSpent, nullifierSet } from "../network/nullifiers";
import { take } from "../objects";
import { write, type Database } from "../store/database";
import { readNullifiers } from "../store/nullifiers";
import { collection } from "../store/records";
import { syncHeight, type NoteRow } from "../store/rows";

export interface Synced {
  height: number;
  changed: boolean;
  /** A serialized `SyncSummary`. */
  summary: Uint8Array;
}

/** The height and six empty lists. */
const EMPTY_SUMMARY_LENGTH = 10;
const [EXPECTED, COMMITTED, CONSUMED_EXTERNAL] = [0, 2, 8];

/** The first block whose nullifiers are still to be checked. It is saved first, so a closed tab skips none. */
const unchecked = /* @__PURE__ */ collection<number>("unchecked-from");

interface WhereClause {
  _ctx: { table: { name: string; db: { name: string } } };
  anyOf(this: WhereClause, ...keys: unknown[]): unknown;
}

/** The stores whose committed notes are being kept from the SDK. */
const narrowed = new Set<string>();
let isPatched = false;

/** The SDK reads through Dexie, and only its sync asks for expected and committed notes together. */
function narrowUnspentQuery(): void {
  const dexie = Reflect.get(globalThis, Symbol.for("Dexie")) as {
    connections: { WhereClause: { prototype: object } }[];
  };
  const [open] = dexie.connections;
  if (isPatched || !open) return;
  isPatched = true;
  const clause = Object.getPrototypeOf(open.WhereClause.prototype) as WhereClause;
  const { anyOf } = clause;
  clause.anyOf = function (...keys) {
    const { table } = this._ctx;
    const states =
      table.name === "inputNotes" && narrowed.has(table.db.name)
        ? Array.from(keys[0] as ArrayLike<unknown>)
        : [];
    if (!states.includes(EXPECTED) || !states.includes(COMMITTED)) return anyOf.apply(this, keys);
    return anyOf.call(
      this,
      states.filter((state) => state !== COMMITTED),
    );
  };
}

/** Returns whether any committed note turned out to be spent. */
async function markSpent(db: Database, rpcUrl: string, from: number, to: number): Promise<boolean> {
  const nullifiers = await readNullifiers(db, "inputNotes", COMMITTED);
  const spent = await findSpent(rpcUrl, from, to, nullifierSet(nullifiers.values())).catch(
    (cause: unknown) => {
      throw failure(
        "NODE_UNREACHABLE",
        "The node did not say which notes are spent. Check the connection.",
        cause,
      );
    },
  );
  await write(db, ["settings", "inputNotes"], async (tx) => {
    const notes = tx.objectStore("inputNotes");
    for (const [id, nullifier] of nullifiers) {
      const block = spent.get(nullifier);
      if (block === undefined) continue;
      const row: NoteRow = await notes.get(id);
      const state = concatBytes(Uint8Array.of(CONSUMED_EXTERNAL), toLittleEndian(block, 4));
      await notes.put({ ...row, state, stateDiscriminant: CONSUMED_EXTERNAL });
    }
    await unchecked.put(tx, "block", undefined);
  });
  return spent.size > 0;
}

/** The caller holds the store lock. */
export async function sync(connection: Connection, isLarge: boolean): Promise<Synced> {
  const { rpcUrl } = connection.target;
  const db = await connection.database();
  let from = await unchecked.get(db, "block");
  if (from === undefined && isLarge && rpcUrl)
    await unchecked.save(db, "block", (from = await syncHeight(db)));

  const result = await connection.withChain((client) => {
    if (from === undefined) return client.syncStateImpl();
    narrowUnspentQuery();
    narrowed.add(db.name);
    return client.syncStateImpl().finally(() => narrowed.delete(db.name));
  });
  const { height, summary } = take(result, () => ({
    height: result.blockNum(),
    summary: result.serialize(),
  }));
  const anySpent = from !== undefined && (await markSpent(db, rpcUrl!, from, height));
  return { height, summary, changed: anySpent || summary.length > EMPTY_SUMMARY_LENGTH };
}
