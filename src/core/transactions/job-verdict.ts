/** Waiting for what the wallet and the chain make of a job. */
import { ignore, sleep } from "../../values/async";
import { failure, messageOf, MidenError } from "../../values/errors";
import type { TransactionStatus } from "../../values/statuses";
import { parseDigest } from "../../values/words";
import type { Backend } from "../runtime/backend";
import { until } from "../runtime/until";
import { connectedSigner } from "../signers/signer";
import { findJob, jobOutcomes, jobs, type Job } from "../signers/wallet-jobs";
import { changeJob } from "./job-records";

const ASK_AGAIN_MS = 2000;
/** On top of the time for a prompt: the wallet's queue and its proof. */
const WALLET_WORK_MS = 120_000;
/** A failure that may have come after the node took the transaction. The chain then decides. */
const MAY_HAVE_LEFT = /submit|rpc|\bnode\b|fetch|network|^Transaction failed|^$/i;

/** Waits on each ticket once, however many callers wait for its job. */
export class Tickets {
  private readonly followed = new Set<string>();

  constructor(private readonly backend: Backend) {}

  follow(id: string, ticket: string): void {
    if (this.followed.has(id)) return;
    this.followed.add(id);
    this.ask(id, ticket)
      .catch(ignore)
      .finally(() => this.followed.delete(id))
      .catch(ignore);
  }

  private async ask(id: string, ticket: string): Promise<void> {
    const { backend } = this;
    backend.miden.syncLoop.hurry(true);
    while (!backend.signal.aborted && (await jobs.get(backend.store, id))) {
      const { executor } = connectedSigner(backend);
      const [answer] = await Promise.allSettled([executor!.wait(ticket)]);
      let change: Partial<Job> | undefined;
      if (answer.status === "rejected") {
        const said = messageOf(answer.reason);
        change = { state: MAY_HAVE_LEFT.test(said) ? "failed" : "dropped", failure: said };
      } else if (answer.value)
        change = { state: "submitted", transactionId: parseDigest(answer.value, "txHash") };
      if (change) return changeJob(backend, id, ["prompting", "approved"], change);
      await sleep(ASK_AGAIN_MS);
    }
  }
}

export function undecided(transactionId: string, cause: unknown): MidenError {
  return new MidenError(
    "The wallet has the transaction, which may still commit. Do not send it again, except with the same idempotencyKey: useOutbox lists it until the chain decides.",
    { code: "SUBMISSION_UNKNOWN", cause, transactionId },
  );
}

/** Undefined for an id that no wallet's job has had. */
export async function jobStanding(
  backend: Backend,
  id: string,
): Promise<TransactionStatus | "unconfirmed" | undefined> {
  const state = (await findJob(backend, id))?.state;
  if (!state) return (await jobOutcomes.get(backend.store, id))?.status;
  return state === "submitted" ? "pending" : state === "dropped" ? "discarded" : "unconfirmed";
}

function jobError(transactionId: string, said: string | undefined): MidenError {
  const fallback =
    said === undefined || MAY_HAVE_LEFT.test(said) ? "TRANSACTION_DISCARDED" : "EXECUTION_FAILED";
  const code = /underflow|less than the amount|cover the transaction fee/.test(said ?? "")
    ? "INSUFFICIENT_BALANCE"
    : fallback;
  const message =
    `The wallet's transaction did not reach the chain, and nothing was paid. ${said ?? ""}`.trim();
  return new MidenError(message, { code, transactionId });
}

/** Gives the transaction's id once the node has it. It rejects with `SUBMISSION_UNKNOWN` if nobody has said by then. */
export async function awaitJob(backend: Backend, id: string, signal: AbortSignal): Promise<string> {
  const { store, miden } = backend;
  const check = async (): Promise<string | MidenError | undefined> => {
    const job = await jobs.get(store, id);
    if (job?.state === "submitted") return job.transactionId;
    if (job) return job.state === "dropped" ? jobError(job.transactionId ?? id, job.failure) : undefined;
    const outcome = await jobOutcomes.get(store, id);
    return outcome?.status === "committed"
      ? outcome.transactionId
      : jobError(outcome?.transactionId ?? id, outcome?.failure);
  };
  const wait = { timeoutMs: miden.settings.signTimeoutMs + WALLET_WORK_MS, signal };
  const verdict = await until(backend, check, wait, () =>
    failure("TIMEOUT", "The wallet has not said."),
  ).catch((cause: unknown) => undecided(id, cause));
  if (verdict instanceof MidenError) throw verdict;
  return verdict;
}
