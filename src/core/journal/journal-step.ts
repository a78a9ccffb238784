/** Brings the journal in line with a sync that has just ended: it gathers the facts, and writes what `decide` says. */
import type { Rewrite } from "../../driver";
import { saveRecords } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import type { TransactionStatus } from "../../values/statuses";
import { keepAsSpare, markUnreconciled, unreconciled } from "../accounts/unreconciled";
import { origins } from "../notes/origins";
import type { Backend } from "../runtime/backend";
import type { SyncStep } from "../runtime/wiring";
import { drop, journal, readJournal, recording, recoverJournal, type JournalEntry } from "./journal";
import { sparesOf } from "./reconcile";
import { decide, isOverdue, WATCH_BLOCKS, type Facts, type Finding, type Step } from "./settle";
import { isOpen } from "./states";

/** How many blocks a transaction without an expiry has to commit. */
export function graceBlocksOf({ chain, miden }: Backend): number {
  return chain.facts.hasMempool ? miden.settings.discardAfterBlocks : 0;
}

/** A sync would have seen one of this store's own. One from before the device was lost is in the block after its start, or in none. */
async function askWithoutMempool(
  { chain }: Backend,
  entry: JournalEntry,
  height: number,
): Promise<[string, Finding]> {
  const { accountId, transactionId, fromElsewhere, executedAt } = entry;
  const isIncluded =
    fromElsewhere && (await chain.commitmentOf(accountId, [entry.finalCommitment])).commitment;
  return [
    transactionId,
    { block: isIncluded ? Math.min(height, executedAt! + 1) : null, isSuperseded: false },
  ];
}

/** The commitment is read first, so that a transaction which led to it is among those listed. */
async function askChain(
  backend: Backend,
  id: HexId,
  entries: JournalEntry[],
  height: number,
): Promise<[string, Finding][]> {
  const { chain, ledger } = backend;
  if (!chain.facts.hasMempool)
    return Promise.all(entries.map((entry) => askWithoutMempool(backend, entry, height)));
  const after = Math.min(
    ...entries.map(({ executedAt, since }) => executedAt ?? Math.max(0, (since ?? height) - WATCH_BLOCKS)),
  );
  const { commitment, block } = await chain.commitmentOf(id, []);
  const { included, tip } = await chain.transactionsOf(id, after, false);
  if (tip < Math.max(height, block)) return [];

  const sources = [id, ...entries.flatMap((entry) => entry.after ?? [])];
  const states = (await Promise.all(sources.map((source) => ledger.states(source)))).flat();
  states.push(...(await sparesOf(backend, id)));
  const nonceOf = (wanted: string): bigint | undefined =>
    states.find((state) => state.commitment === wanted)?.nonce;
  const spent = new Set<string>();
  for (const noteId of entries.flatMap(({ inputNoteIds }) => inputNoteIds))
    if ((await ledger.noteStatus(noteId)) === "consumed") spent.add(noteId);
  return entries.map(({ transactionId, initialCommitment, inputNoteIds }) => {
    const [reached, needed] = [commitment === null ? -1n : nonceOf(commitment), nonceOf(initialCommitment)];
    const isEarlier = reached !== undefined && needed !== undefined && reached < needed;
    return [
      transactionId,
      {
        block: included.find((each) => each.id === transactionId)?.block ?? null,
        isSuperseded:
          (commitment !== initialCommitment && !isEarlier) ||
          inputNoteIds.some((noteId) => spent.has(noteId)),
      },
    ];
  });
}

async function gatherFacts(backend: Backend, entries: JournalEntry[], height: number): Promise<Facts> {
  const { store, ledger, chain } = backend;
  const clock = { height, graceBlocks: graceBlocksOf(backend) };
  const statuses = new Map<string, TransactionStatus | undefined>();
  for (const { transactionId, fromElsewhere } of entries)
    statuses.set(
      transactionId,
      (await ledger.transaction(transactionId))?.status ?? (fromElsewhere && "pending"),
    );

  // A sync sees an ordinary transaction commit. The node is asked only about an account where something is amiss.
  const unreconciledIds = await unreconciled.ids(store);
  const unconfirmed = entries.filter(
    (entry) => entry.state === "dropped" || statuses.get(entry.transactionId) !== "committed",
  );
  const findings = new Map<string, Finding>();
  for (const id of new Set(unconfirmed.map(({ accountId }) => accountId))) {
    const own = unconfirmed.filter(({ accountId }) => accountId === id);
    const isAmiss =
      unreconciledIds.includes(id) ||
      own.some(
        (entry) =>
          entry.state !== "accepted" ||
          statuses.get(entry.transactionId) !== "pending" ||
          isOverdue(entry, clock),
      ) ||
      (await ledger.head(id))?.isLocked;
    if (!isAmiss) continue;
    for (const [transactionId, finding] of await askChain(backend, id, own, height).catch(() => []))
      findings.set(transactionId, finding);
  }
  return { ...clock, hasMempool: chain.facts.hasMempool, statuses, findings };
}

async function applyStep(
  backend: Backend,
  step: Step<JournalEntry>,
  height: number,
  keptNotes: string[],
): Promise<void> {
  const { store, ledger } = backend;
  const { entry } = step;
  const { transactionId, accountId, after } = entry;
  const done = journal.change(transactionId, undefined);
  if (step.kind === "confirm") return saveRecords(store, [done]);
  if (step.kind === "startClock") return journal.save(store, transactionId, { ...entry, since: height });
  if (step.kind === "putBack") {
    // The blocks of the notes that it was promised may have passed, so the inbox must look for them.
    const unpromised = entry.futureNoteIds.map((id) => origins.change(id, undefined));
    const redo: Rewrite = { kind: "redo", footprint: entry, after: after ?? entry.before, block: step.block };
    return ledger.rewrite(entry.fromElsewhere ? recording(entry, step.block) : [redo], [
      done,
      markUnreconciled(accountId),
      ...unpromised,
    ]);
  }
  // Another transaction may have led to the very same state, or have made the very same notes.
  const [state] = step.kind === "rollBack" && after ? await ledger.states(after) : [];
  const records = state
    ? [markUnreconciled(accountId), keepAsSpare(accountId, state)]
    : [markUnreconciled(accountId)];
  const watch = step.kind === "rollBack" && !step.isFinal;
  const outputNoteIds = entry.outputNoteIds.filter((id) => watch || !keptNotes.includes(id));
  return drop(backend, { ...entry, outputNoteIds, since: height }, watch, records);
}

export const journalStep: SyncStep = {
  prepare: async (backend) => ((await recoverJournal(backend)) ? ["outbox"] : []),
  async settle(backend, height) {
    const entries = await readJournal(backend);
    const steps = entries.length > 0 ? decide(entries, await gatherFacts(backend, entries, height)) : [];
    const failed = steps.flatMap(({ kind, entry }) =>
      kind === "rollBack" || kind === "forget" ? entry : [],
    );
    const keptNotes = entries.flatMap((entry) => (failed.includes(entry) ? [] : entry.outputNoteIds));
    for (const step of steps) await applyStep(backend, step, height, keptNotes);

    const decided = steps.flatMap(({ kind, entry }) => (kind === "startClock" ? [] : entry));
    backend.miden.syncLoop.hurry(entries.some((entry) => isOpen(entry) && !decided.includes(entry)));
    if (decided.some(({ fromElsewhere }) => fromElsewhere)) return ["outbox", "transactions"];
    return decided.length > 0 ? ["outbox"] : [];
  },
};
