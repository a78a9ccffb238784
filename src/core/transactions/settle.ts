import { rewrite } from "../../sdk/rewrite";
import type { HexId } from "../../values/account-id";
import { ignore } from "../../values/async";
import { origins } from "../notes/origins";
import type { Backend } from "../runtime/backend";
import type { SyncStep } from "../runtime/wiring";
import { drop, journal, readJournal, recoverJournal, type JournalEntry } from "./journal";

/** How long a dropped transaction is watched. No mempool holds one for this many blocks. */
const WATCH_BLOCKS = 1000;

/** Account commitments on chain. */
type ChainStates = Map<HexId, string>;

class LastAsked {
  states: ChainStates = new Map();
}

async function fetchDroppedStates(backend: Backend): Promise<ChainStates> {
  const states: ChainStates = new Map();
  const dropped = (await readJournal(backend)).filter(({ state }) => state === "dropped");
  for (const id of new Set(dropped.map(({ accountId }) => accountId))) {
    await backend.store.engine
      .run("fetchAccount", id)
      .then(({ commitment }) => states.set(id, commitment), ignore);
  }
  return states;
}

/** Two transactions can lead to one account state, so a transaction's notes are the evidence where it has any. */
async function hasCommitted({ store }: Backend, entry: JournalEntry, states: ChainStates): Promise<boolean> {
  for (const id of entry.outputNoteIds) {
    if (((await store.sentNoteStatus(id)) ?? "expected") !== "expected") return true;
  }
  if (entry.outputNoteIds.length > 0 || states.get(entry.accountId) !== entry.finalCommitment) return false;
  for (const id of entry.inputNoteIds) if ((await store.noteStatus(id)) !== "consumed") return false;
  return true;
}

/** Dropped transactions that committed after all, with those they built on. Oldest first. */
async function findLateCommits(
  backend: Backend,
  dropped: JournalEntry[],
  states: ChainStates,
): Promise<JournalEntry[]> {
  const late: JournalEntry[] = [];
  for (const entry of [...dropped].reverse()) {
    if (late.some(({ initialCommitment }) => initialCommitment === entry.initialCommitment)) continue;
    const isAncestor = late.some(({ initialCommitment }) => initialCommitment === entry.finalCommitment);
    const hasRival = dropped.some(
      (other) => other !== entry && other.finalCommitment === entry.finalCommitment,
    );
    if ((isAncestor && !hasRival) || (await hasCommitted(backend, entry, states))) late.unshift(entry);
  }
  return late;
}

/** Brings the journal in line with a sync that has just ended, under the store lock. */
async function settleJournal(
  backend: Backend,
  height: number,
  states: ChainStates,
): Promise<{ changed: boolean; isAwaitingCommit: boolean }> {
  const entries = await readJournal(backend);
  const { store } = backend;
  // The embedded chain has no mempool: what is not in a block by now never will be.
  const hasMempool = !backend.store.isSandbox;
  const grace = hasMempool ? backend.miden.settings.discardAfterBlocks : 0;
  const open = entries.filter(({ state }) => state !== "dropped");
  const statuses = await Promise.all(open.map(({ transactionId }) => store.transactionStatus(transactionId)));
  const committed = open.filter((_, index) => statuses[index] === "committed");
  const isBeatenBy = (winners: JournalEntry[], entry: JournalEntry): boolean =>
    winners.some(
      (winner) =>
        winner.initialCommitment === entry.initialCommitment &&
        winner.finalCommitment !== winner.initialCommitment,
    );

  const dropped = entries.filter(({ state }) => state === "dropped");
  const late = await findLateCommits(
    backend,
    dropped.filter((entry) => !isBeatenBy(committed, entry)),
    states,
  );
  const failed: JournalEntry[] = [];
  for (const [index, entry] of open.entries()) {
    if (committed.includes(entry)) continue;
    const isOverdue = height - (entry.since ?? height) >= grace;
    const isOrphan = failed.some(({ finalCommitment }) => finalCommitment === entry.initialCommitment);
    if (statuses[index] !== "pending" || isOverdue || isOrphan || isBeatenBy(late, entry)) failed.push(entry);
    else if (entry.since === null)
      await journal.save(store, entry.transactionId, { ...entry, since: height });
  }

  for (const entry of failed.reverse()) await drop(backend, { ...entry, since: height }, hasMempool);
  let restored = false;
  for (const entry of dropped.filter((candidate) => !late.includes(candidate))) {
    const account = await store.account(entry.accountId);
    const isExpired = height - (entry.since ?? 0) >= WATCH_BLOCKS && !account?.isLocked;
    if (
      entry.after &&
      states.get(entry.accountId) === entry.finalCommitment &&
      account?.commitment !== entry.finalCommitment
    ) {
      // Whichever transaction led there, this is the state that the chain has.
      await rewrite(store, [{ kind: "restoreAccount", image: entry.after }]);
      restored = true;
    } else if (isExpired || isBeatenBy([...committed, ...late], entry)) {
      const winners = [...committed, ...late].flatMap(({ outputNoteIds }) => outputNoteIds);
      await drop(
        backend,
        { ...entry, outputNoteIds: entry.outputNoteIds.filter((id) => !winners.includes(id)) },
        false,
      );
    }
  }
  for (const entry of [...committed, ...late]) {
    const after = late.includes(entry) && entry.after;
    await rewrite(store, after ? [{ kind: "redo", footprint: entry, after, block: height }] : [], [
      journal.change(entry.transactionId, undefined),
      // Their blocks may have passed meanwhile, so the inbox must look for them.
      ...(after ? entry.futureNoteIds.map((id) => origins.change(id, undefined)) : []),
    ]);
  }
  const decided = committed.length + failed.length;
  return { changed: restored || decided + late.length > 0, isAwaitingCommit: decided < open.length };
}

export const journalStep: SyncStep = {
  isDue: async (backend) => (await readJournal(backend)).length > 0,
  async ask(backend) {
    backend.part(LastAsked).states = await fetchDroppedStates(backend);
  },
  prepare: async (backend) => ((await recoverJournal(backend)) ? ["outbox"] : []),
  async settle(backend, height) {
    const { changed, isAwaitingCommit } = await settleJournal(
      backend,
      height,
      backend.part(LastAsked).states,
    );
    backend.miden.syncLoop.hurry(isAwaitingCommit);
    return changed ? ["outbox"] : [];
  },
};
