/** Brings the wallet's jobs in line with a sync that has just ended. */
import { includedSince, nullifierOf, spentAmong, type Included } from "../../sdk/included";
import { ignore } from "../../values/async";
import type { Backend } from "../runtime/backend";
import type { Topic } from "../runtime/events";
import type { SyncStep } from "../runtime/wiring";
import { walletAccountOf } from "../signers/wallet-account";
import { jobOutcomes, jobs, readJobs, type Job } from "../signers/wallet-jobs";
import { confirmJob, discardJob, expectNotes, moveJob, topicsOf } from "./job-records";
import { Tickets } from "./job-verdict";
import { decideJob, type JobFacts, type JobStep } from "./settle";

/** The account's transactions since the job was made that no other job stands for. */
async function unclaimedBy(backend: Backend, job: Job, atLeast: number): Promise<Included[]> {
  const taken = (await readJobs(backend)).map(({ transactionId }) => transactionId);
  const unclaimed: Included[] = [];
  const range = { after: job.askedAt, atLeast, withNotes: job.transactionId === undefined };
  for (const each of await includedSince(backend.store, job.accountId, range)) {
    const isTaken = taken.includes(each.id) || !!(await jobOutcomes.get(backend.store, each.id));
    if (each.id === job.transactionId || !isTaken) unclaimed.push(each);
  }
  return unclaimed;
}

/** The spent notes are read first, so that the transaction which spent them is among those listed, if it is the account's. */
async function stepFor(backend: Backend, job: Job, height: number): Promise<JobStep | null> {
  const { store, miden } = backend;
  const known = await Promise.all(
    job.inputs.map(async (each) => each.nullifier ?? nullifierOf(store, each.id)),
  );
  const nullifiers = known.filter((nullifier) => nullifier !== undefined);
  const { spent, tip } = await spentAmong(store, nullifiers, job.askedAt);
  const made = await Promise.all(job.outputs.map(({ id }) => store.noteStatus(id)));
  const facts: JobFacts = {
    height,
    graceBlocks: store.isSandbox ? 0 : miden.settings.discardAfterBlocks,
    ageMs: Date.now() - job.createdAt,
    nullifiers,
    hasSpentNote: spent.length > 0,
    hasMadeNote: made.some((status) => status && status !== "expected"),
    included: [],
  };
  // The account's transactions are asked for only where they could change the verdict.
  if (job.transactionId === undefined && !decideJob(job, facts)) return null;
  return decideJob(job, { ...facts, included: await unclaimedBy(backend, job, Math.max(height, tip)) });
}

async function carryOut(backend: Backend, job: Job, step: JobStep): Promise<void> {
  if (step.kind === "confirm") return confirmJob(backend, job, step.transactionId, step.block);
  if (step.kind === "discard") return discardJob(backend, job, step.cause);
  if (step.kind === "drop") return moveJob(backend, job, { state: "dropped" });
  return jobs.save(backend.store, job.id, { ...job, expiresAt: step.expiresAt });
}

export const jobStep: SyncStep = {
  isDue: async (backend) => (await readJobs(backend)).length > 0,

  async prepare(backend) {
    for (const job of await readJobs(backend)) {
      if (job.state === "approved" && job.accountId === walletAccountOf(backend))
        backend.part(Tickets).follow(job.id, job.ticket!);
      // A restore may have taken them out.
      await expectNotes(backend, job).catch(ignore);
    }
    return [];
  },

  async settle(backend, height) {
    const topics: Topic[] = [];
    for (const job of await readJobs(backend)) {
      // A node that does not answer leaves the job to the next sync.
      const step = await stepFor(backend, job, height).catch(ignore);
      if (step) await carryOut(backend, job, step);
      if (step && step.kind !== "startClock") topics.push(...topicsOf(job));
      else if (job.state !== "prompting" && job.state !== "dropped") backend.miden.syncLoop.hurry(true);
    }
    return topics;
  },
};
