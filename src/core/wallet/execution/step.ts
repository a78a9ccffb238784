/** Brings the wallet's jobs in line with a sync that has just ended. */
import type { Included } from "../../../driver";
import { ignore } from "../../../values/async";
import { failure } from "../../../values/errors";
import { graceBlocksOf } from "../../journal/journal-step";
import type { Backend } from "../../runtime/backend";
import type { Topic } from "../../runtime/events";
import type { SyncStep } from "../../runtime/wiring";
import { walletAccountOf } from "../account";
import { jobOutcomes, jobs, readJobs, type Job } from "../jobs";
import { confirmJob, discardJob, expectNotes, moveJob, topicsOf } from "./records";
import { decideJob, type JobFacts, type JobStep } from "./settle";
import { Tickets } from "./tickets";

/** The account's transactions since the job was made that no other job stands for. */
async function unclaimedBy(backend: Backend, job: Job, atLeast: number): Promise<Included[]> {
  const taken = (await readJobs(backend)).map(({ transactionId }) => transactionId);
  const unclaimed: Included[] = [];
  const { included, tip } = await backend.chain.transactionsOf(
    job.accountId,
    job.askedAt,
    job.transactionId === undefined,
  );
  if (tip < atLeast) throw failure("NODE_UNREACHABLE", "The node is behind.");
  for (const each of included) {
    const isTaken = taken.includes(each.id) || !!(await jobOutcomes.get(backend.store, each.id));
    if (each.id === job.transactionId || !isTaken) unclaimed.push(each);
  }
  return unclaimed;
}

/** The spent notes are read first, so that the transaction which spent them is among those listed, if it is the account's. */
async function stepFor(backend: Backend, job: Job, height: number): Promise<JobStep | null> {
  const { ledger, chain } = backend;
  const known = await Promise.all(
    job.inputs.map(async (each) => each.nullifier ?? (await ledger.notes([each.id]))[0]?.nullifier()),
  );
  const nullifiers = known.filter((nullifier) => nullifier !== undefined);
  const { spent, tip } =
    nullifiers.length > 0 ? await chain.findSpent(nullifiers, job.askedAt) : { spent: [], tip: 0 };
  const made = await Promise.all(job.outputs.map(({ id }) => ledger.noteStatus(id)));
  const facts: JobFacts = {
    height,
    graceBlocks: graceBlocksOf(backend),
    ageMs: Date.now() - job.createdAt,
    nullifiers,
    hasSpentNote: spent.length > 0,
    hasMadeNote: made.some((status) => status && status !== "expected"),
    included: [],
  };
  // The account's transactions are asked for only where they could change the decision.
  if (job.transactionId === undefined && !decideJob(job, facts)) return null;
  return decideJob(job, { ...facts, included: await unclaimedBy(backend, job, Math.max(height, tip)) });
}

async function applyStep(backend: Backend, job: Job, step: JobStep): Promise<void> {
  if (step.kind === "confirm") return confirmJob(backend, job, step.transactionId, step.block);
  if (step.kind === "discard") return discardJob(backend, job, step.cause);
  if (step.kind === "drop") return moveJob(backend, job, { state: "dropped" });
  return jobs.save(backend.store, job.id, { ...job, expiresAt: step.expiresAt });
}

export const jobStep: SyncStep = {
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
      if (step) await applyStep(backend, job, step);
      if (step && step.kind !== "startClock") topics.push(...topicsOf(job));
      else if (job.state !== "prompting" && job.state !== "dropped") backend.miden.syncLoop.hurry(true);
    }
    return topics;
  },
};
