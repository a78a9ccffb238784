/** A call is written down when it is accepted, and cleared when it is submitted. What is left is known to be unpaid. */
import { acquireLock, isHeld } from "../../platform/locks";
import { collection, type RecordChange } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import { assetIdsOf, assetsOf, totalOf, type Asset } from "../../values/assets";
import { ignore } from "../../values/async";
import { randomBytes, toHex } from "../../values/bytes";
import { badField, show } from "../../values/errors";
import { steadyNow } from "../../values/time";
import { AssetCache, withMetadata, type AssetBalance } from "../accounts/assets";
import { attemptUnder } from "../journal/attempts";
import { act } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import { lockName } from "../runtime/locks";
import type { Miden } from "../runtime/miden";
import type { Call } from "./call";
import type { Plan } from "./plan";

/** A call whose page went before anything was submitted. It has paid nothing, and never will. */
export interface InterruptedCall {
  /** What `dismiss` takes. */
  id: string;
  /** Its name in `miden-hooks/core`, such as `"send"`. */
  action: string;
  /** In hex, as is `to`. */
  accountId: string;
  /** Null unless it was to pay one account. */
  to: string | null;
  /** What it was to pay. An amount that the balance or a script would have decided is left out. */
  assets: AssetBalance[];
  /** The key that it was called with, if any. */
  idempotencyKey: string | null;
  /** When it was made, in milliseconds. */
  time: number;
}

interface CallRecord extends Omit<InterruptedCall, "id" | "assets"> {
  assets: Asset[];
  /** Orders the calls of one millisecond. */
  number: number;
  /** Whether the app knows that it was not sent. Only a keyed call is kept then, as proof that its key has not paid. */
  isDismissed?: boolean;
}

/** By a random id, or by `key/<idempotency key>`. A call in a backup may have gone on to pay, so none is restored. */
export const acceptedCalls = /* @__PURE__ */ collection<CallRecord>("call", "store");

function idOfKey(key: string): string {
  return `key/${key}`;
}

function dismiss({ store }: Backend, id: string): Promise<unknown> {
  return acceptedCalls.update(store, id, (record) =>
    record?.idempotencyKey ? { ...record, isDismissed: true } : undefined,
  );
}

/** Watches each running call once, however often it is asked about, and refreshes when it ends or its tab closes. */
class RunningCalls {
  private readonly watched = new Set<string>();

  constructor(private readonly backend: Backend) {}

  async has(id: string): Promise<boolean> {
    if (this.watched.has(id)) return true;
    const { miden, signal, changes } = this.backend;
    let isOver = false;
    const isRunning = await isHeld(lockName(miden.identity.storeName, `call:${id}`), signal, () => {
      isOver = true;
      this.watched.delete(id);
      changes.refresh("calls", "sessions").catch(ignore);
    });
    if (isRunning && !isOver) this.watched.add(id);
    return isRunning;
  }
}

/** Gives the writes that clear a call's record. They must be on disk before the node or a wallet can have its transaction. */
export type ClearCall = () => Promise<RecordChange[]>;

/** Keeps a call on record while `send` runs, which starts at once. A call that has paid a step already is not recorded. */
export async function whileOnRecord<T>(
  { backend, action, number, idempotencyKey, transactionIds }: Call,
  accountId: HexId,
  { pays = [] }: Plan,
  send: (clearCall: ClearCall) => Promise<T>,
): Promise<T> {
  if (!action || transactionIds.length > 0) return send(async () => []);
  const id = idempotencyKey === undefined ? toHex(randomBytes(16)) : idOfKey(idempotencyKey);
  const payees = new Set(pays.map(({ to }) => to ?? null));
  const record: CallRecord = {
    action,
    accountId,
    to: payees.size === 1 ? [...payees][0]! : null,
    assets: totalOf(assetsOf(pays)),
    idempotencyKey: idempotencyKey ?? null,
    time: steadyNow(),
    number,
  };
  const holding = acquireLock(lockName(backend.miden.identity.storeName, `call:${id}`));
  // A disk that is full fails the journal, which names the cause.
  const saved = holding.then(() => acceptedCalls.save(backend.store, id, record)).catch(ignore);
  saved.then(() => backend.changes.publish("calls")).catch(ignore);
  try {
    return await send(() => saved.then(() => [acceptedCalls.change(id, undefined)]));
  } catch (error) {
    await saved;
    // After the provider has stopped, nobody may see this error, so the call stays listed.
    if (!backend.signal.aborted) await dismiss(backend, id).catch(ignore);
    throw error;
  } finally {
    await holding.then((release) => release(), ignore);
  }
}

/** Whether a call with this key was accepted, and has ended without submitting anything. */
export async function endedUnsent(backend: Backend, key: string): Promise<boolean> {
  const id = idOfKey(key);
  return (
    !!(await acceptedCalls.get(backend.store, id)) &&
    !(await backend.part(RunningCalls).has(id)) &&
    !!(await acceptedCalls.get(backend.store, id))
  );
}

async function isInterrupted(backend: Backend, id: string): Promise<boolean> {
  if (await backend.part(RunningCalls).has(id)) return false;
  // It may have been submitted since it was listed, and a restore may have brought another device's payment of its key.
  const record = await acceptedCalls.get(backend.store, id);
  if (!record || record.isDismissed) return false;
  const attempt = record.idempotencyKey === null ? null : await attemptUnder(backend, record.idempotencyKey);
  return !attempt || attempt.fate === "discarded";
}

/** The calls that a reload, a closed tab or a stopped provider ended before they were submitted, oldest first. */
export function getInterrupted(miden: Miden): Promise<InterruptedCall[]> {
  return act(miden, async (backend) => {
    const calls: (CallRecord & { id: string })[] = [];
    for (const [id, record] of await acceptedCalls.all(backend.store))
      if (!record.isDismissed && (await isInterrupted(backend, id))) calls.push({ id, ...record });
    const metadata = await backend.part(AssetCache).ensure(assetIdsOf(assetsOf(calls)));
    return calls
      .sort((a, b) => a.time - b.time || a.number - b.number)
      .map(({ id, action, accountId, to, assets, idempotencyKey, time }) => ({
        id,
        action,
        accountId,
        to,
        assets: withMetadata(assets, metadata),
        idempotencyKey,
        time,
      }));
  });
}

/** Takes a call off the list of `getInterrupted`, in every tab. */
export function dismissInterrupted(miden: Miden, id: string): Promise<void> {
  return act(miden, async (backend) => {
    if (typeof id !== "string") throw badField("id", `${show(id)} is not the id of an interrupted call.`);
    if (await isInterrupted(backend, id)) await dismiss(backend, id);
    await backend.changes.publish("calls");
  });
}
