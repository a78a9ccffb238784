import { fitsTransport } from "../../sdk/envelopes";
import type { PrivateNote } from "../../sdk/executed";
import type { HexId } from "../../values/account-id";
import { backoff, ignore, within } from "../../values/async";
import { messageOf } from "../../values/errors";
import { isOver } from "../../values/time";
import { parseDigest } from "../../values/words";
import { isOwnAccount } from "../accounts/read";
import { act } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import type { SyncStep } from "../runtime/wiring";
import { findJob, jobs, readJobs } from "../signers/wallet-jobs";
import { deliveries, journal, readJournal, type Delivery } from "./journal";

/**
 * Which private notes go to the transport. It does not encrypt, and whoever knows a custom note may be able to
 * consume it, so by default only payments to a named account do. With `"none"` the caller delivers them itself.
 */
export type RelayPolicy =
  "payments" | "all" | "none" | { afterCommitTo: HexId } | { alsoNotes: ReadonlySet<string> };

/** Where one private note of a transaction stands. */
export interface NoteDelivery {
  noteId: string;
  /** `"pending"` is retried by itself. `"handover"` needs you to export the note and give it to its recipient. */
  status: "delivered" | "pending" | "handover";
}

/** A transaction that awaits its block, or a private note that awaits delivery. */
export type OutboxEntry =
  | {
      kind: "transaction";
      /** `"unconfirmed"`: the node's reply was lost, or a wallet has not said, so the node may or may not have the transaction. */
      status: "unconfirmed" | "submitted";
      transactionId: string;
      accountId: string;
      createdAt: number;
    }
  | {
      kind: "note";
      status: "pending" | "handover";
      transactionId: string;
      noteId: string;
      recipient: string | null;
      attempts: number;
      lastError: string | null;
      createdAt: number;
    };

const FIRST_ATTEMPT_MS = 5000;
const FIRST_RETRY_MS = 1000;
const MAX_RETRY_MS = 300_000;

export async function planDeliveries(
  backend: Backend,
  transactionId: string,
  privateNotes: PrivateNote[],
  policy: RelayPolicy,
): Promise<Delivery[]> {
  const planned: Delivery[] = [];
  if (policy === "none" || privateNotes.length === 0) return planned;
  // Deliveries go out in this order, whatever happens to the clock.
  const createdAt = Math.max(Date.now(), ((await readDeliveries(backend)).at(-1)?.createdAt ?? 0) + 1);
  for (const { noteId, tag, target, envelope } of privateNotes) {
    if (!backend.store.transport && (await isOwnAccount(backend, target, true))) continue;
    const named = typeof policy === "object" && "afterCommitTo" in policy ? policy.afterCommitTo : null;
    const isAlso = typeof policy === "object" && "alsoNotes" in policy && policy.alsoNotes.has(noteId);
    planned.push({
      noteId,
      transactionId,
      tag,
      recipient: named ?? target,
      envelope,
      relay: named ? "committed" : policy === "all" || target || isAlso ? "accepted" : "never",
      createdAt: createdAt + planned.length,
      attempts: 0,
      nextAttemptAt: 0,
      lastError: null,
    });
  }
  return planned;
}

function canRelay({ store }: Backend, { relay, envelope }: Delivery): boolean {
  return !!store.transport && relay !== "never" && fitsTransport(envelope);
}

function statusOf(backend: Backend, delivery: Delivery): "pending" | "handover" {
  return canRelay(backend, delivery) ? "pending" : "handover";
}

/** How much of a delivery's back-off is left. */
function waitOf({ attempts, nextAttemptAt }: Delivery): number {
  return isOver(nextAttemptAt, backoff(FIRST_RETRY_MS, attempts - 1, MAX_RETRY_MS))
    ? 0
    : nextAttemptAt - Date.now();
}

async function readDeliveries({ store }: Backend): Promise<Delivery[]> {
  return [...(await deliveries.all(store)).values()].sort((a, b) => a.createdAt - b.createdAt);
}

/** Returns whether the outbox changed. */
async function attempt(backend: Backend, delivery: Delivery, isForced: boolean): Promise<boolean> {
  const { store } = backend;
  const { transport } = store;
  const { transactionId } = delivery;
  const { state: held = "committed" } =
    (await journal.get(store, transactionId)) ?? (await findJob(backend, transactionId)) ?? {};
  const state = held === "submitted" ? "accepted" : held;
  if (state !== "committed" && state !== delivery.relay) return false;
  if (
    ((await store.sentNoteStatus(delivery.noteId)) ?? (await store.noteStatus(delivery.noteId))) !==
    "consumed"
  ) {
    if (!transport || !canRelay(backend, delivery) || (!isForced && waitOf(delivery) > 0)) return false;
    try {
      await transport.send(delivery.envelope, delivery.tag);
    } catch (error) {
      const retry = {
        attempts: delivery.attempts + 1,
        nextAttemptAt: Date.now() + backoff(FIRST_RETRY_MS, delivery.attempts, MAX_RETRY_MS),
        lastError: messageOf(error),
        // A transport may have a lower limit than the usual one.
        ...(/too large/i.test(messageOf(error)) && { relay: "never" as const }),
      };
      await deliveries.update(store, delivery.noteId, (current) => current && { ...current, ...retry });
      return true;
    }
  }
  await deliveries.save(store, delivery.noteId, undefined);
  return true;
}

/** Retries on a timer of its own, since the sync loop rests while the tab is hidden. */
class Courier {
  private timer: ReturnType<typeof setTimeout> | undefined;
  private hasStarted = false;

  constructor(private readonly backend: Backend) {
    backend.signal.addEventListener("abort", () => clearTimeout(this.timer));
  }

  /** The first round needs no sync, which may never succeed. */
  start(): void {
    if (!this.hasStarted) deliverNotes(this.backend).catch(ignore);
    this.hasStarted = true;
  }

  comeBackFor(waiting: Delivery[]): void {
    clearTimeout(this.timer);
    const wait = Math.min(
      ...waiting.filter((each) => each.attempts > 0 && canRelay(this.backend, each)).map(waitOf),
    );
    if (wait === Infinity || this.backend.signal.aborted) return;
    const delay = Math.max(wait, FIRST_RETRY_MS);
    this.timer = setTimeout(() => void deliverNotes(this.backend).catch(ignore), delay);
  }
}

/** Sends what is due, oldest first. One tab does so at a time. */
async function deliverNotes(backend: Backend, isForced: boolean = false): Promise<void> {
  if ((await readDeliveries(backend)).length === 0) return;
  await backend.lock("delivery", async () => {
    for (const delivery of await readDeliveries(backend)) {
      if (await attempt(backend, delivery, isForced)) await backend.changes.publish("outbox");
    }
    backend.part(Courier).comeBackFor(await readDeliveries(backend));
  });
}

/** A sync does not wait for the transport. */
export const outboxStep: SyncStep = {
  begin: (backend) => backend.part(Courier).start(),
  follow: async (backend) => void deliverNotes(backend).catch(ignore),
};

/** Gives a new transaction's notes their first attempt. It never throws. */
export async function deliverFresh(backend: Backend, noteIds: string[]): Promise<NoteDelivery[]> {
  if (noteIds.length === 0) return [];
  await within(deliverNotes(backend), FIRST_ATTEMPT_MS).catch(ignore);
  const open = await deliveries.all(backend.store).catch(ignore);
  return noteIds.map((noteId) => {
    const delivery = open?.get(noteId);
    return { noteId, status: !open ? "pending" : delivery ? statusOf(backend, delivery) : "delivered" };
  });
}

/** Transactions that await their block, and private notes that await delivery. */
export function getOutbox(miden: Miden): Promise<OutboxEntry[]> {
  return act(miden, async (backend) => {
    const handed = (await readJobs(backend)).map((job) => ({
      ...job,
      transactionId: job.transactionId ?? job.id,
    }));
    const entries = [...(await readJournal(backend)), ...handed];
    const open = entries.filter(({ state }) => state !== "applying" && state !== "dropped");
    const undone = entries.filter((entry) => !open.includes(entry)).map(({ transactionId }) => transactionId);
    const notes = (await readDeliveries(backend)).filter(
      ({ transactionId }) => !undone.includes(transactionId),
    );
    return [
      ...open.map(({ state, transactionId, accountId, createdAt }): OutboxEntry => {
        const status = state === "accepted" || state === "submitted" ? "submitted" : "unconfirmed";
        return { kind: "transaction", status, transactionId, accountId, createdAt };
      }),
      ...notes.map((delivery): OutboxEntry => {
        const { transactionId, noteId, recipient, attempts, lastError, createdAt } = delivery;
        return {
          kind: "note",
          status: statusOf(backend, delivery),
          transactionId,
          noteId,
          recipient,
          attempts,
          lastError,
          createdAt,
        };
      }),
    ];
  });
}

/** Syncs, and tries every delivery without waiting for its back-off. What still fails stays in the outbox. */
export function retryOutbox(miden: Miden): Promise<void> {
  return act(miden, async (backend) => {
    await miden.sync().catch(ignore);
    await deliverNotes(backend, true);
  });
}

/** Takes a note off the outbox once you have handed it over. It can still be exported.
 * Given the id of a transaction whose prompt a reload cut off, it takes that prompt as declined. */
export function dismissNote(miden: Miden, noteId: string): Promise<void> {
  return act(miden, async (backend) => {
    const id = parseDigest(noteId, "noteId");
    await deliveries.save(backend.store, id, undefined);
    await backend.lock("store", () =>
      jobs.update(backend.store, id, (job) =>
        job?.state === "prompting" ? { ...job, state: "dropped" as const } : job,
      ),
    );
    await backend.changes.publish("outbox");
  });
}
