/** The writes that take a wallet's job from state to state. `docs/guarantees.md` describes the states. */
import { saveRecords, type Collection, type RecordChange } from "../../sdk/records";
import { stopExpecting } from "../../sdk/request-notes";
import { negated, totalOf } from "../../values/assets";
import { ignore } from "../../values/async";
import { isSilent, walletAssets, walletNotes } from "../accounts/holdings";
import { origins } from "../notes/origins";
import type { Backend } from "../runtime/backend";
import type { Topic } from "../runtime/events";
import { changeOf, jobOutcomes, jobs, type Job, type JobOutcome } from "../signers/wallet-jobs";
import { jobDeed } from "./activity-records";
import { intents } from "./intents";
import { deliveries } from "./journal";

function noteIdsOf({ outputs, promised }: Job): string[] {
  return [...outputs, ...promised].map(({ id }) => id);
}

export function topicsOf({ accountId }: Job): Topic[] {
  return ["outbox", "notes", "transactions", `account:${accountId}`];
}

/** Has the store watch for the job's notes: once one is on chain, so is its transaction. The caller holds the store lock. */
export async function expectNotes({ store }: Backend, { outputs, promised, askedAt }: Job): Promise<void> {
  for (const { id, file } of [...outputs, ...promised])
    if (!(await store.noteStatus(id))) await store.engine.run("importNote", { file, afterBlock: askedAt });
}

export async function openJob(backend: Backend, job: Job, records: RecordChange[]): Promise<void> {
  const own = [...job.outputs.filter(({ party }) => !party), ...job.promised];
  await backend.lock("store", async () => {
    await expectNotes(backend, job);
    await saveRecords(backend.store, [
      jobs.change(job.id, job),
      ...own.map(({ id }) => origins.change(id, "promised")),
      ...records,
    ]);
  });
  await backend.changes.publish("outbox").catch(ignore);
}

/** Removes a job that will not commit, and all that waited for it. The caller holds the store lock. */
export async function forgetJob({ store }: Backend, job: Job, records: RecordChange[]): Promise<void> {
  await saveRecords(store, [
    jobs.change(job.id, undefined),
    ...noteIdsOf(job).flatMap((id) => [deliveries.change(id, undefined), origins.change(id, undefined)]),
    ...records,
  ]);
  await stopExpecting(store, noteIdsOf(job));
}

/** The wallet has queued nothing, so the job's keys are free again. */
export async function withdrawJob(backend: Backend, job: Job): Promise<void> {
  const freed = job.idempotencyKeys.map((key) => intents.change(key, undefined));
  await backend.lock("store", () => forgetJob(backend, job, freed));
  await backend.changes.publish("outbox");
}

/** What follows from a job's new state: its transaction's id in other records, and the estimate of the account's assets. */
async function consequences(backend: Backend, before: Job, after: Job): Promise<RecordChange[]> {
  const { store } = backend;
  const { transactionId, accountId, isCounted } = after;
  const changes: RecordChange[] = [];
  if (transactionId && !before.transactionId) {
    const rename = async <T>(records: Collection<T>, id: string): Promise<void> => {
      const record = await records.get(store, id);
      if (record) changes.push(records.change(id, { ...record, transactionId }));
    };
    for (const key of after.idempotencyKeys) await rename(intents, key);
    for (const { id } of after.outputs) await rename(deliveries, id);
  }
  if (!isCounted === !before.isCounted) return changes;
  if (!isSilent(backend, "assets")) {
    const change = isCounted ? changeOf(after) : negated(changeOf(after));
    changes.push(
      walletAssets.change(
        accountId,
        totalOf([...((await walletAssets.get(store, accountId)) ?? []), ...change]),
      ),
    );
  }
  const listed = (await walletNotes.get(store, accountId)) ?? [];
  return [
    ...changes,
    walletNotes.change(
      accountId,
      listed.filter(({ id }) => !after.inputs.some((input) => input.id === id)),
    ),
  ];
}

export function outcomeRecords(job: Job, status: JobOutcome["status"], block?: number): RecordChange[] {
  const outcome = { status, block, transactionId: job.transactionId ?? job.id, failure: job.failure };
  return [job.id, outcome.transactionId].map((id) => jobOutcomes.change(id, outcome));
}

/** The caller holds the store lock. */
export async function moveJob(backend: Backend, job: Job, change: Partial<Job>): Promise<void> {
  const next = { ...job, ...change, since: await backend.store.height() };
  next.isCounted = next.state === "submitted";
  await saveRecords(backend.store, [
    jobs.change(job.id, next),
    jobDeed(backend, next, next.state === "dropped" ? "discarded" : "pending"),
    ...(await consequences(backend, job, next)),
  ]);
}

/** The caller holds the store lock. */
export async function confirmJob(
  backend: Backend,
  job: Job,
  transactionId: string,
  block: number,
): Promise<void> {
  const last = { ...job, transactionId, isCounted: true };
  await saveRecords(backend.store, [
    jobs.change(job.id, undefined),
    jobDeed(backend, last, "committed", block),
    ...outcomeRecords(last, "committed", block),
    ...(await consequences(backend, job, last)),
  ]);
}

/** Makes a change to a job that is still in one of the states `from`. */
export async function changeJob(
  backend: Backend,
  id: string,
  from: Job["state"][],
  change: Partial<Job>,
): Promise<void> {
  const changed = await backend.lock("store", async () => {
    const job = await jobs.get(backend.store, id);
    return job && from.includes(job.state) && moveJob(backend, job, change).then(() => job);
  });
  if (changed) await backend.changes.publish(...topicsOf(changed));
}

export function approveJob(backend: Backend, id: string, ticket: string): Promise<void> {
  return changeJob(backend, id, ["prompting", "dropped"], { state: "approved", ticket });
}
