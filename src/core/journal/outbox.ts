import type { PrivateNote } from "../../driver";
import { protocol } from "../../drivers";
import { isUp } from "../../platform/transport";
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
import { jobs, promptOf, readJobs, type WalletPrompt } from "../wallet/jobs";
import { deliveries, readJournal, type Delivery } from "./journal";
import { openStateOf } from "./standing";
import { isOpen, stateOf, type OpenState } from "./states";

/**
 * Which private notes go to the transport. It does not encrypt, and whoever knows a custom note may be able to
 * consume it, so by default only payments to a named account do. With `"none"` the caller delivers them itself.
 */
export type RelayPolicy =
  "payments" | "all" | "none" | { afterCommitTo: HexId } | { alsoNotes: ReadonlySet<string> };

/** Where one private note of a transaction stands. */
export interface NoteDelivery {
  /** The note's id. */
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
      /** Set while a wallet is asking its user. The wallet's own prompt shows no amounts. */
      prompt?: WalletPrompt;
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
/**
 * A transport may have a lower limit than the usual one, and a browser may hide why it refused. So a large note
 * that it keeps refusing is shown as a hand-over, while the attempts go on.
 */
const [LARGE_NOTE_BYTES, MAX_REFUSALS] = [16_384, 3];

export function namedIn(policy: RelayPolicy): HexId | null {
  return typeof policy === "object" && "afterCommitTo" in policy ? policy.afterCommitTo : null;
}

/** When a private note may go to a transport. */
export function relayOf(policy: RelayPolicy, { noteId, target }: PrivateNote): Delivery["relay"] {
  if (namedIn(policy)) return "committed";
  const isAlso = typeof policy === "object" && "alsoNotes" in policy && policy.alsoNotes.has(noteId);
  return policy !== "none" && (policy === "all" || target || isAlso) ? protocol.limits.deliverFrom : "never";
}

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
  for (const note of privateNotes) {
    const { noteId, tag, target, envelope } = note;
    if (!backend.chain.transport && (await isOwnAccount(backend, target, true))) continue;
    planned.push({
      noteId,
      transactionId,
      tag,
      recipient: namedIn(policy) ?? target,
      envelope,
      relay: relayOf(policy, note),
      createdAt: createdAt + planned.length,
      attempts: 0,
      nextAttemptAt: 0,
      lastError: null,
    });
  }
  return planned;
}

function canRelay({ chain }: Backend, { relay, envelope }: Delivery): boolean {
  return !!chain.transport && relay !== "never" && envelope.details.length <= protocol.limits.transportBytes;
}

function statusOf(backend: Backend, delivery: Delivery): "pending" | "handover" {
  return canRelay(backend, delivery) && (delivery.refusals ?? 0) < MAX_REFUSALS ? "pending" : "handover";
}

/** How much of a delivery's back-off is left. */
function waitOf({ attempts, nextAttemptAt }: Delivery): number {
  return isOver(nextAttemptAt, backoff(FIRST_RETRY_MS, attempts - 1, MAX_RETRY_MS))
    ? 0
    : nextAttemptAt - Date.now();
}

export async function readDeliveries({ store }: Backend): Promise<Delivery[]> {
  return [...(await deliveries.all(store)).values()].sort((a, b) => a.createdAt - b.createdAt);
}

/** `state` is that of the note's transaction, which has none once it has committed. Returns whether the outbox changed. */
async function attempt(
  backend: Backend,
  delivery: Delivery,
  state: OpenState | undefined,
  isForced: boolean,
): Promise<boolean> {
  const { store, chain, ledger } = backend;
  const { transport } = chain;
  if (state && state !== delivery.relay) return false;
  if (
    ((await ledger.noteStatus(delivery.noteId, "sent")) ?? (await ledger.noteStatus(delivery.noteId))) !==
    "consumed"
  ) {
    if (!transport || !canRelay(backend, delivery) || (!isForced && waitOf(delivery) > 0)) return false;
    try {
      await transport.send(delivery.envelope, delivery.tag);
    } catch (error) {
      const isLarge = delivery.envelope.details.length > LARGE_NOTE_BYTES;
      const retry = {
        attempts: delivery.attempts + 1,
        nextAttemptAt: Date.now() + backoff(FIRST_RETRY_MS, delivery.attempts, MAX_RETRY_MS),
        lastError: messageOf(error),
        refusals: (delivery.refusals ?? 0) + Number(isLarge && (await isUp(transport))),
      };
      await deliveries.update(store, delivery.noteId, (current) => current && { ...current, ...retry });
      return true;
    }
  }
  await deliveries.save(store, delivery.noteId, undefined);
  return true;
}

/** Retries on a timer of its own, since the sync loop rests while the tab is hidden. */
class DeliveryRetries {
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
export async function deliverNotes(backend: Backend, isForced: boolean = false): Promise<void> {
  if ((await readDeliveries(backend)).length === 0) return;
  await backend.lock("delivery", async () => {
    // A transaction that is accepted halfway through would have its later notes go out before its first.
    const states = new Map<string, OpenState | undefined>();
    for (const delivery of await readDeliveries(backend)) {
      const { transactionId: id } = delivery;
      if (!states.has(id)) states.set(id, await openStateOf(backend, id));
      if (await attempt(backend, delivery, states.get(id), isForced)) await backend.changes.publish("outbox");
    }
    backend.part(DeliveryRetries).comeBackFor(await readDeliveries(backend));
  });
}

/** A sync does not wait for the transport. */
export const outboxStep: SyncStep = {
  begin: (backend) => backend.part(DeliveryRetries).start(),
  follow: async (backend) => void deliverNotes(backend).catch(ignore),
};

/** Such a payment has left the payer and reaches nobody, which an app that does not look at its result would not notice. */
function warnOfHandover(backend: Backend, delivery: Delivery): void {
  if (delivery.relay === "never" || delivery.isWithWallet || canRelay(backend, delivery)) return;
  const cause = backend.chain.transport ? "it is too large for the transport" : "no noteTransportUrl is set";
  console.warn(
    `miden-hooks: nobody delivers the private note ${delivery.noteId}, since ${cause}. Export it and give it to its recipient. Pass handover: true if that is the plan.`,
  );
}

/** Gives a new transaction's notes their first attempt. It never throws. */
export async function deliverFresh(
  backend: Backend,
  noteIds: string[],
  isHandoverAsked: boolean,
): Promise<NoteDelivery[]> {
  if (noteIds.length === 0) return [];
  await within(deliverNotes(backend), FIRST_ATTEMPT_MS).catch(ignore);
  const open = await deliveries.all(backend.store).catch(ignore);
  return noteIds.map((noteId) => {
    const delivery = open?.get(noteId);
    if (delivery && !isHandoverAsked) warnOfHandover(backend, delivery);
    return { noteId, status: !open ? "pending" : delivery ? statusOf(backend, delivery) : "delivered" };
  });
}

/** Transactions that await their block, and private notes that await delivery. */
export function getOutbox(miden: Miden): Promise<OutboxEntry[]> {
  return act(miden, async (backend) => {
    const handed = (await readJobs(backend)).map((job) => ({
      ...job,
      prompt: job.state === "prompting" ? promptOf(job) : undefined,
      transactionId: job.transactionId ?? job.id,
    }));
    const entries = [...(await readJournal(backend)), ...handed];
    const open = entries.filter(isOpen);
    const undone = entries.filter((entry) => !open.includes(entry)).map(({ transactionId }) => transactionId);
    const notes = (await readDeliveries(backend)).filter(
      ({ transactionId }) => !undone.includes(transactionId),
    );
    return [
      ...open.map((entry): OutboxEntry => {
        const { transactionId, accountId, createdAt } = entry;
        const prompt = "prompt" in entry && entry.prompt && { prompt: entry.prompt };
        const status = stateOf(entry) === "accepted" ? "submitted" : "unconfirmed";
        return { kind: "transaction", status, transactionId, accountId, createdAt, ...prompt };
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
        job?.state === "prompting" ? { ...job, state: "dropped" as const, isDismissed: true } : job,
      ),
    );
    await backend.changes.publish("outbox");
  });
}
