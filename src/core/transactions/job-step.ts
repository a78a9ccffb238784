/** Brings the wallet's jobs in line with a sync that has just ended. */
import { loadHistory } from "../../sdk/history";
import { loadNotes } from "../../sdk/notes";
import type { NoteFlow } from "../../values/assets";
import { ignore } from "../../values/async";
import type { NoteStatus } from "../../values/statuses";
import type { Backend } from "../runtime/backend";
import type { Topic } from "../runtime/events";
import type { SyncStep } from "../runtime/wiring";
import { walletAccountOf } from "../signers/wallet-account";
import { jobOutcomes, readJobs, type Job } from "../signers/wallet-jobs";
import { confirmJob, expectNotes, forgetJob, moveJob, outcomeRecords, topicsOf } from "./job-records";
import { Tickets } from "./job-verdict";
import { decideJob, type JobFacts } from "./settle";

/** The account's transactions since the job was made, with their blocks. Null if the node is behind or does not answer. */
async function includedFor(
  backend: Backend,
  { accountId, askedAt }: Job,
  height: number,
): Promise<Map<string, number> | null> {
  const { store } = backend;
  if (store.isSandbox) {
    const own = (await loadHistory(store)).filter(
      (entry) => entry.accountId === accountId && entry.status === "committed",
    );
    return new Map(
      own.flatMap(({ id, committedIn }) => (committedIn > askedAt ? [[id, committedIn] as const] : [])),
    );
  }
  const found = await store.engine.run("includedSince", { id: accountId, after: askedAt }).catch(ignore);
  return found && found.tip >= height ? found.blocks : null;
}

async function gatherJobFacts(backend: Backend, job: Job, height: number): Promise<JobFacts | null> {
  const { store, miden } = backend;
  const statusesOf = (notes: NoteFlow[]): Promise<(NoteStatus | undefined)[]> =>
    Promise.all(notes.map(({ id }) => store.noteStatus(id)));
  const hasMadeNote = (await statusesOf(job.outputs)).some((status) => status && status !== "expected");
  const hasSpentNotes =
    job.inputs.length > 0 && (await statusesOf(job.inputs)).every((status) => status === "consumed");
  // Where a note would show the commit, a job that nobody waits for costs the node nothing.
  const isWorthAsking = hasMadeNote || hasSpentNotes || job.state === "submitted" || job.state === "failed";
  const included = isWorthAsking ? await includedFor(backend, job, height) : new Map<string, number>();
  if (!included) return null;
  const taken = (await readJobs(backend)).map(({ transactionId }) => transactionId);
  const unclaimed: [string, number][] = [];
  for (const [id, block] of included)
    if (id === job.transactionId || (!taken.includes(id) && !(await jobOutcomes.get(store, id))))
      unclaimed.push([id, block]);
  return {
    height,
    graceBlocks: store.isSandbox ? 0 : miden.settings.discardAfterBlocks,
    ageMs: Date.now() - job.createdAt,
    hasMadeNote,
    noteBlock: hasMadeNote ? ((await loadNotes(store, [job.outputs[0]!.id]))[0]?.block ?? null) : null,
    hasSpentNotes,
    included: unclaimed,
  };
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
      const facts = await gatherJobFacts(backend, job, height);
      const step = facts && decideJob(job, facts);
      if (step) topics.push(...topicsOf(job));
      else if (job.state !== "prompting" && job.state !== "dropped") backend.miden.syncLoop.hurry(true);
      if (step?.kind === "confirm") await confirmJob(backend, job, step.transactionId, step.block);
      if (step?.kind === "drop") await moveJob(backend, job, { state: "dropped" });
      if (step?.kind === "forget") await forgetJob(backend, job, outcomeRecords(job, "discarded"));
    }
    return topics;
  },
};
