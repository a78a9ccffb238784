import type { Backend } from "../runtime/backend";
import type { StoreChange } from "../runtime/changes";
import { heldAccounts, isOutgoing, NoteCache } from "./read";

/** Dates the notes that a change has brought on chain, and raises `noteReceived` for each. */
export async function announceArrivals(
  backend: Backend,
  { before, after, noteIds, isReplaced }: StoreChange,
): Promise<void> {
  // A note that comes back from "processing" is not new.
  const arrived = noteIds.filter(
    (id) => after.notes.get(id) === "committed" && before.notes.get(id) !== "processing",
  );
  if (isReplaced || arrived.length === 0) return;

  const notes = backend.part(NoteCache);
  const { events } = backend.miden;
  notes.recordArrival(arrived);
  if (!events.isHeard("noteReceived")) return;
  const [entries, held] = [await notes.read(), [...heldAccounts(backend)]];
  for (const note of entries) {
    const { id, sender, payment, assets } = note;
    if (arrived.includes(id) && !isOutgoing(note, held))
      events.emit("noteReceived", {
        noteId: id,
        sender,
        to: payment?.target ?? null,
        assets,
        ...(payment?.recallHeight && { recallHeight: payment.recallHeight }),
      });
  }
}
