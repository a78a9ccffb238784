import { protocol } from "../../drivers";
import { optionalList } from "../../values/arguments";
import { ignore } from "../../values/async";
import { badField, failure, MidenError } from "../../values/errors";
import { parseDigest } from "../../values/words";
import { act, requireOptions } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { deliveries } from "./journal";
import { deliverNotes, planDeliveries, readDeliveries } from "./outbox";
import { notPaid, standingOf } from "./standing";

/** A private note, and whom it is for. */
export interface PrivateNoteDelivery {
  noteId: string;
  /** The note travels under its own tag, whatever this says. */
  to?: string | null;
}

/** Which private notes to deliver again. With neither, all that are pending in the outbox. */
export interface ResendPrivateNotesOptions {
  /** Sends only the notes of this transaction. */
  transactionId?: string;
  /**
   * The notes to send, even if they were delivered before.
   * @defaultValue Those that wait in the outbox
   */
  notes?: PrivateNoteDelivery[];
}

/** Only a resend throws it. A transaction never fails for a delivery, which its outbox keeps trying. */
export class PrivateNoteDeliveryError extends MidenError {
  /** The notes' transaction may not have committed yet. */
  readonly commitment = "unknown";

  constructor(
    readonly delivered: PrivateNoteDelivery[],
    readonly undelivered: PrivateNoteDelivery[],
    transactionId: string | undefined,
    reason: string,
  ) {
    super(`${undelivered.length} private note(s) stay in the outbox. ${reason}`, {
      code: "PRIVATE_NOTE_DELIVERY_FAILED",
      shortMessage: "The recipient has not been told yet. This is tried again by itself.",
      transactionId,
    });
  }
}

/** Puts a note that the app has named into the outbox, also one that was delivered or left to a hand-over. */
async function queue(
  backend: Backend,
  noteId: string,
  transactionId: string | undefined,
  field: string,
): Promise<void> {
  const { store, ledger } = backend;
  const waiting = await deliveries.get(store, noteId);
  if (waiting)
    return waiting.relay === "never"
      ? deliveries.save(store, noteId, { ...waiting, relay: "committed" })
      : undefined;
  const note = await ledger.wholeNote(noteId, "sent");
  if (!note || note.isPublic)
    throw badField(field, `this store has made no private note ${noteId}.`, "NOTE_NOT_FOUND");
  if ((await ledger.noteStatus(noteId, "sent")) === "expected")
    throw badField(field, `note ${noteId} is not on chain.`, "NOTE_NOT_CONSUMABLE");
  const { tag, envelope, payment } = note;
  const [delivery] = await planDeliveries(
    backend,
    transactionId ?? "",
    [{ noteId, tag, envelope, target: payment?.target ?? null }],
    "all",
  );
  await deliveries.save(store, noteId, delivery);
}

/** Syncs, and gives private notes to the transport now. It rejects unless all have been taken. */
export function resendPrivateNotes(miden: Miden, options: ResendPrivateNotesOptions = {}): Promise<void> {
  return act(miden, async (backend) => {
    requireOptions(options);
    const transactionId =
      options.transactionId === undefined ? undefined : parseDigest(options.transactionId, "transactionId");
    const named = optionalList(options.notes, "notes", protocol.limits.notesPerTransaction).map(
      (note, at) => ({
        ...note,
        noteId: parseDigest(note?.noteId, `notes[${at}].noteId`),
      }),
    );
    if (!backend.chain.transport) throw failure("TRANSPORT_FAILED", "No noteTransportUrl is configured.");
    await miden.sync().catch(ignore);
    if (transactionId && (await standingOf(backend, transactionId)) === "discarded")
      throw await notPaid(backend, transactionId);
    for (const [at, { noteId }] of named.entries())
      await queue(backend, noteId, transactionId, `notes[${at}].noteId`);
    const notes = options.notes
      ? named
      : (await readDeliveries(backend))
          .filter(
            (each) => each.relay !== "never" && (transactionId ?? each.transactionId) === each.transactionId,
          )
          .map(({ noteId, recipient }) => ({ noteId, to: recipient }));
    await deliverNotes(backend, true);
    const left = await deliveries.all(backend.store);
    const undelivered = notes.filter(({ noteId }) => left.has(noteId));
    if (undelivered.length === 0) return;
    const reason = left.get(undelivered[0]!.noteId)!.lastError ?? "Their transaction has not committed yet.";
    throw new PrivateNoteDeliveryError(
      notes.filter((note) => !undelivered.includes(note)),
      undelivered,
      transactionId,
      reason,
    );
  });
}
