import type { Consumed, NoteKind, Payment, WholeNote } from "../../driver";
import { formats } from "../../drivers";
import type { HexId } from "../../values/account-id";
import { findBreach, sumOf, type Effects } from "../../values/effects";
import { amend, type MidenError, type MidenErrorCode } from "../../values/errors";
import { randomWord } from "../../values/words";
import { NoteCache } from "../notes/read";
import { setBack } from "../notes/setbacks";
import { isAskedFor, Trials, type Candidate } from "../notes/trials";
import type { Backend } from "../runtime/backend";
import { isWalletHeld } from "../wallet/account";

/** A note of a transaction that failed, and what it was allowed to do. */
export interface Attempted extends WholeNote, Consumed {
  allowed: Effects;
}

/** The failures that a note's script can bring about. */
const BY_SCRIPT: MidenErrorCode[] = [
  "EXECUTION_FAILED",
  "PROVER_FAILED",
  "SDK_CRASHED",
  "TIMEOUT",
  "TRANSACTION_DISCARDED",
  "TRANSACTION_REFUSED",
  "TRANSACTION_TOO_LARGE",
  "UNEXPECTED_EFFECT",
  "DUPLICATE_STORAGE_MAP",
];

export function mayBeNotesFault(error: MidenError): boolean {
  return BY_SCRIPT.includes(error.code);
}

export function hasOwnScript({ payment, price }: NoteKind): boolean {
  return !payment && !price;
}

/** A note that the caller brought along, and the store lacks, is one that it asked for. */
export async function candidatesOf(backend: Backend, notes: WholeNote[]): Promise<Candidate[]> {
  const unasked = new Set(
    (await backend.part(NoteCache).read()).flatMap((note) => (isAskedFor(note) ? [] : note.id)),
  );
  return notes.map(({ id, bytes }) => ({ id, bytes, isAsked: !unasked.has(id) }));
}

/** Adds the notes one by one to the payments, or to a note that does nothing, and gives those that make the whole fail. */
function findFaultyNotes(backend: Backend, accountId: HexId, notes: Attempted[]): Promise<Attempted[]> {
  const kept = new Set(notes.filter(({ payment }) => payment));
  const idle: Payment = {
    from: accountId,
    to: accountId,
    assets: [],
    noteType: "private",
    serialNumber: randomWord(),
  };
  const filler = kept.size === 0 && notes.length > 1 ? [formats().describeNote(idle)] : [];
  return backend.part(Trials).together(accountId, async (attempt) => {
    for (const note of notes.filter(({ payment }) => !payment)) {
      const group = notes.filter((each) => each === note || kept.has(each));
      const outcome = await attempt([...filler, ...group]);
      if (typeof outcome === "object" && !findBreach(outcome, sumOf(group.map(({ allowed }) => allowed))))
        kept.add(note);
    }
    return notes.filter((note) => !kept.has(note));
  });
}

/**
 * Takes the notes that broke a transaction out of the consumable lists, so that the next attempt at "everything" goes
 * through. Where no trial shows which, that is every script of a stranger's. Gives the error to report.
 */
export async function setFaultyNotesAside(
  backend: Backend,
  accountId: HexId,
  notes: Attempted[],
  error: MidenError,
): Promise<MidenError> {
  if (notes.every(({ payment }) => payment) || !mayBeNotesFault(error) || error.field === "maxOut")
    return error;
  if (await isWalletHeld(backend, accountId)) return error;
  try {
    const custom = await candidatesOf(backend, notes.filter(hasOwnScript));
    // A lone note blocks no other. Its new trial decides whether it stays listed.
    if (notes.length === 1)
      return await backend
        .part(Trials)
        .retry(accountId, custom)
        .then(() => error);

    const found = await findFaultyNotes(backend, accountId, notes);
    const noteIds = (found.length > 0 ? found : custom.filter(({ isAsked }) => !isAsked)).map(({ id }) => id);
    if (noteIds.length === 0) return error;
    await setBack(backend, accountId, noteIds, "setAside");
    const message = `${error.message} Set aside: ${noteIds.join(", ")}. Consume the others again.`;
    return amend(error, { noteIds }, message);
  } catch {
    return error;
  }
}
