/** The writes that take a wallet's job from state to state. `docs/reference/guarantees.md` describes the states. */
import { saveRecords, type Collection, type RecordChange } from "../../../platform/records";
import { amountOf, negated, totalOf, type Asset } from "../../../values/assets";
import { ignore } from "../../../values/async";
import { jobActivity } from "../../history/activity-records";
import { intents } from "../../journal/intents";
import { deliveries } from "../../journal/journal";
import { origins } from "../../notes/origins";
import type { Backend } from "../../runtime/backend";
import type { Topic } from "../../runtime/events";
import { walletAssets, walletNotes, WalletView } from "../holdings";
import { changeOf, jobOutcomes, jobs, type Job, type JobOutcome } from "../jobs";

function noteIdsOf({ outputs, promised }: Job): string[] {
  return [...outputs, ...promised].map(({ id }) => id);
}

export function topicsOf({ accountId }: Job): Topic[] {
  return ["outbox", "notes", "transactions", `account:${accountId}`];
}

/** Has the store watch for the job's notes: once one is on chain, so is its transaction. The caller holds the store lock. */
export async function expectNotes({ ledger }: Backend, { outputs, promised, askedAt }: Job): Promise<void> {
  for (const { id, file } of [...outputs, ...promised])
    if (!(await ledger.noteStatus(id))) await ledger.importNote({ file, afterBlock: askedAt });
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

/** The wallet may be read after it has executed a job and before this page has heard so, as when its user switches back. */
function isShownIn(assets: Asset[], job: Job): boolean {
  const [{ assetsBefore }, change] = [job, changeOf(job)];
  return (
    !!assetsBefore &&
    change.every(({ assetId }) => {
      const due = amountOf(change, assetId);
      const moved = amountOf(assets, assetId) - amountOf(assetsBefore, assetId);
      return due < 0n ? moved <= due : moved >= due;
    })
  );
}

/** What follows from a job's new state: its transaction's id in other records, and the estimate of the account's assets. */
async function consequences(backend: Backend, before: Job, after: Job): Promise<RecordChange[]> {
  const { store } = backend;
  const { transactionId, accountId, isCounted } = after;
  const changes: RecordChange[] = [];
  if (transactionId && !before.transactionId) {
    const rename = async <T extends { transactionId: string }>(
      records: Collection<T>,
      id: string,
    ): Promise<void> => {
      const record = await records.get(store, id);
      if (record?.transactionId === before.id) changes.push(records.change(id, { ...record, transactionId }));
    };
    for (const key of after.idempotencyKeys) await rename(intents, key);
    for (const { id } of after.outputs) await rename(deliveries, id);
  }
  if (!isCounted === !before.isCounted) return changes;
  const assets = (await walletAssets.get(store, accountId)) ?? [];
  if (!backend.part(WalletView).isExact && !(isCounted && isShownIn(assets, after))) {
    const change = isCounted ? changeOf(after) : negated(changeOf(after));
    changes.push(walletAssets.change(accountId, totalOf([...assets, ...change])));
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

function outcomeRecords(job: Job, end: Pick<JobOutcome, "status" | "block" | "cause">): RecordChange[] {
  const outcome = { ...end, transactionId: job.transactionId ?? job.id, failure: job.failure };
  return [job.id, outcome.transactionId].map((id) => jobOutcomes.change(id, outcome));
}

/** The caller holds the store lock. */
export async function moveJob(backend: Backend, job: Job, change: Partial<Job>): Promise<void> {
  const next = { ...job, ...change, expiresAt: undefined, since: await backend.ledger.height() };
  next.isCounted = next.state === "submitted";
  await saveRecords(backend.store, [
    jobs.change(job.id, next),
    jobActivity(backend, next, next.state === "dropped" ? "discarded" : "pending"),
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
    jobActivity(backend, last, "committed", block),
    ...outcomeRecords(last, { status: "committed", block }),
    ...(await consequences(backend, job, last)),
  ]);
}

/** Removes a job that can no longer commit, and all that waited for it. The caller holds the store lock. */
export async function discardJob(backend: Backend, job: Job, cause: JobOutcome["cause"]): Promise<void> {
  // A prompt that was declined is no part of the account's activity.
  const wasDeclined = cause === "unsent" && !job.ticket;
  await backend.ledger.rewrite(
    [{ kind: "forgetExpected", noteIds: noteIdsOf(job) }],
    [
      jobs.change(job.id, undefined),
      ...(wasDeclined ? [] : [jobActivity(backend, job, "discarded")]),
      ...outcomeRecords(job, { status: "discarded", cause }),
      ...noteIdsOf(job).flatMap((id) => [deliveries.change(id, undefined), origins.change(id, undefined)]),
      ...(await consequences(backend, job, { ...job, isCounted: false })),
    ],
  );
}

/** Takes in what the wallet or the app has said of a job, unless that has left the wallet's hands or has ended. */
async function takeAnswer(backend: Backend, id: string, write: (job: Job) => Promise<void>): Promise<void> {
  const changed = await backend.lock("store", async () => {
    const job = await jobs.get(backend.store, id);
    const isWithWallet = job && job.state !== "submitted" && job.state !== "failed";
    return isWithWallet && write(job).then(() => job);
  });
  if (changed) await backend.changes.publish(...topicsOf(changed));
}

export function changeJob(backend: Backend, id: string, change: Partial<Job>): Promise<void> {
  return takeAnswer(backend, id, (job) => moveJob(backend, job, { isDismissed: undefined, ...change }));
}

/** The wallet has refused the job or failed to execute it, so its keys are free again. */
export function withdrawJob(backend: Backend, id: string, failure: string): Promise<void> {
  return takeAnswer(backend, id, (job) => discardJob(backend, { ...job, failure }, "unsent"));
}
