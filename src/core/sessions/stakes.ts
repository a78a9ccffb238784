/** The funds of a session that lie in notes, outside its wallet. */
import type { HexId } from "../../values/account-id";
import type { Asset } from "../../values/assets";
import { spenderAmong } from "../../values/lists";
import { decodeCode } from "../claims/code";
import { claimRecords } from "../claims/create";
import { isVoid, standingOf } from "../journal/standing";
import { consumableFrom, NoteCache, type NoteEntry } from "../notes/read";
import { isUnfinished, orderRecords, Tips } from "../orders/records";
import type { Backend } from "../runtime/backend";

/** A note that a sweep had to leave. */
export interface OutstandingNote {
  /** The note's id. */
  noteId: string;
  /** What it holds. Its script may give that to someone else. */
  assets: Asset[];
  /** The block from which the session can take it. Null if only its script knows. */
  opensAt: number | null;
}

export interface Stake extends OutstandingNote {
  /** A `payment` is one that the session can recall. */
  kind: "payment" | "script" | "claim" | "order";
  orderId?: string;
}

/** Tells the notes that were made out of a session's own, as a pot is when an opponent takes up a stake. */
class Successors {
  /** By nullifier, the notes of the transaction that spent it. */
  private readonly made = new Map<string, string[]>();

  constructor(private readonly backend: Backend) {}

  /** The node is asked only about a note of the very block in which one of `spent` went. */
  async has(note: NoteEntry, spent: NoteEntry[]): Promise<boolean> {
    const { chain, ledger } = this.backend;
    for (const each of spent) {
      const block = each.spentBy ? (await ledger.transaction(each.spentBy))?.block : each.spentIn;
      const nullifier = block === note.block && each.nullifier();
      if (!nullifier || !block) continue;
      try {
        const made =
          this.made.get(nullifier) ??
          spenderAmong((await chain.blockThatSpent(nullifier, block))?.transactions, nullifier)?.noteIds;
        if (made) this.made.set(nullifier, made);
        if (made?.includes(note.id)) return true;
      } catch {
        // It is better to name a stranger's note than to lose sight of a stake.
        return true;
      }
    }
    return false;
  }
}

async function stakesInNotes(backend: Backend, accountId: HexId): Promise<Stake[]> {
  const notes = (await backend.part(NoteCache).read()).filter(
    ({ assets, order }) => assets.length > 0 && !order,
  );
  const spent = notes.filter(
    ({ status, sender, payment }) => status === "consumed" && sender === accountId && !payment,
  );
  const stakes: Stake[] = [];
  for (const note of notes.filter(({ status }) => status === "committed")) {
    const { id: noteId, assets, payment, sender } = note;
    const opensAt = payment && payment.target !== accountId ? consumableFrom(payment, accountId) : Infinity;
    if (opensAt < Infinity) stakes.push({ kind: "payment", noteId, assets, opensAt });
    if (!payment && (sender === accountId || (await backend.part(Successors).has(note, spent))))
      stakes.push({ kind: "script", noteId, assets, opensAt: null });
  }
  return stakes;
}

/** What an account has put into notes that are unspent, and that it may get back. */
export async function readStakes(backend: Backend, accountId: HexId): Promise<Stake[]> {
  const { store, ledger } = backend;
  const stakes = await stakesInNotes(backend, accountId);
  const hasHappened = async (id: string | null): Promise<boolean> =>
    !id || !isVoid(await standingOf(backend, id));
  for (const [noteId, claim] of await claimRecords.all(store)) {
    if (claim.accountId !== accountId || claim.isClosed || !(await hasHappened(claim.transactionId)))
      continue;
    const statuses = [await ledger.noteStatus(noteId, "sent"), await ledger.noteStatus(noteId)];
    if (statuses.includes("consumed") || statuses.includes("processing")) continue;
    const { assetId, amount, cancelHeight: opensAt } = decodeCode(claim.code);
    stakes.push({ kind: "claim", noteId, assets: [{ assetId, amount }], opensAt });
  }
  for (const [orderId, order] of await orderRecords.all(store)) {
    if (order.offer.maker !== accountId || !isUnfinished(order) || !(await hasHappened(order.transactionId)))
      continue;
    const { id: noteId, assets } = backend.part(Tips).of(order);
    if ((await ledger.noteStatus(noteId)) !== "processing")
      stakes.push({ kind: "order", orderId, noteId, assets, opensAt: 0 });
  }
  return [...new Map(stakes.map((stake) => [stake.noteId, stake])).values()];
}

/** The payments to an account that it has not consumed. */
export async function readWaiting(backend: Backend, accountId: HexId): Promise<OutstandingNote[]> {
  return (await backend.part(NoteCache).read()).flatMap(({ id: noteId, assets, status, payment }) =>
    status === "committed" && payment?.target === accountId
      ? { noteId, assets, opensAt: payment.timelockHeight }
      : [],
  );
}
