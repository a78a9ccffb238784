/** What the chain shows of accounts' transactions and of spent notes, on a node or on the sandbox. */
import type { HexId } from "../values/account-id";
import { failure } from "../values/errors";
import { loadHistory } from "./history";
import type { Header } from "./network/block";
import { take } from "./objects";
import type { Store } from "./store";
import { readNoteRow, spentIn } from "./tables/rows";

/** A transaction that a block holds. A node does not say whose notes are whose among one account's transactions in a block, so each has them all. */
export interface Included extends Header {
  id: string;
  block: number;
}

/** The sandbox's one store has made every transaction on its chain. */
async function includedInSandbox(store: Store, from: number, to: number): Promise<Included[]> {
  return (await loadHistory(store)).flatMap(({ id, accountId, committedIn: block, record }) =>
    take(record, () => {
      if (block < from || block > to) return [];
      const notes = take(record.outputNotes(), (outputs) => outputs.notes());
      return {
        id,
        accountId,
        block,
        nullifiers: record.inputNoteNullifiers().map((word) => word.toHex()),
        noteIds: notes.map((note) => note.id().toString()),
      };
    }),
  );
}

/** Gives the transactions of a block that has some, and reads each block once. */
function blockReader(store: Store): (block: number) => Promise<Header[]> {
  const read = new Map<number, Promise<Header[]>>();
  return (block) => {
    if (!read.has(block))
      read.set(
        block,
        store.isSandbox ? includedInSandbox(store, block, block) : store.engine.run("headersIn", block),
      );
    return read.get(block)!;
  };
}

/** An account's transactions in the blocks after `after`. It rejects unless the answer reaches the block `atLeast`. Their notes cost a download of each block. */
export async function includedSince(
  store: Store,
  id: HexId,
  { after, atLeast, withNotes }: { after: number; atLeast: number; withNotes: boolean },
): Promise<Included[]> {
  const isOwn = ({ accountId }: Header): boolean => accountId === id;
  if (store.isSandbox) return (await includedInSandbox(store, after + 1, await store.height())).filter(isOwn);
  const { blocks, tip } = await store.engine.run("includedSince", { id, after });
  if (tip < atLeast) throw failure("NODE_UNREACHABLE", "The node is behind.");
  const headersIn = blockReader(store);
  const included: Included[] = [];
  for (const [transactionId, block] of blocks) {
    const own = withNotes ? (await headersIn(block)).filter(isOwn) : [];
    included.push({
      id: transactionId,
      accountId: id,
      block,
      nullifiers: own.flatMap(({ nullifiers }) => nullifiers),
      noteIds: own.flatMap(({ noteIds }) => noteIds),
    });
  }
  return included;
}

/** Those of these nullifiers that were spent in the blocks from `from` to `tip`. */
export async function spentAmong(
  store: Store,
  nullifiers: string[],
  from: number,
): Promise<{ spent: string[]; tip: number }> {
  if (nullifiers.length === 0) return { spent: [], tip: 0 };
  if (!store.isSandbox) return store.engine.run("findSpent", { nullifiers, from });
  return { spent: await store.engine.run("findInSandbox", nullifiers), tip: 0 };
}

/** Of a note that the store has received. */
export async function nullifierOf({ db }: Store, noteId: string): Promise<string | undefined> {
  return (await readNoteRow(db, noteId))?.nullifier;
}

/** For each note that the store knows to be spent, the account that took it, or null if its block does not tell. */
export async function* takersOf(store: Store, noteIds: string[]): AsyncGenerator<[string, HexId | null]> {
  const headersIn = blockReader(store);
  for (const id of noteIds) {
    const row = (await readNoteRow(store.db, id))!;
    const block = spentIn(row);
    const headers = block === undefined ? [] : await headersIn(block);
    yield [id, headers.find(({ nullifiers }) => nullifiers.includes(row.nullifier))?.accountId ?? null];
  }
}
