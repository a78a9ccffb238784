/** Waiting for what the wallet and the chain make of a job. */
import { protocol } from "../../../drivers";
import { ignore, sleep } from "../../../values/async";
import { failure, messageOf } from "../../../values/errors";
import { elapsedSince, moment, type Moment } from "../../../values/time";
import { parseDigest } from "../../../values/words";
import type { Backend } from "../../runtime/backend";
import { until } from "../../runtime/until";
import { connectedSigner } from "../../signers/signer";
import { undecided } from "../errors";
import { jobOutcomes, jobs } from "../jobs";
import { changeJob, withdrawJob } from "./records";

const ASK_AGAIN_MS = 2000;
/** On top of the time for a prompt: the wallet's queue and its proof. */
const WALLET_WORK_MS = 120_000;
/** After an answer that decides nothing, the wallet is at its proof already or is not going to pay. */
const AFTER_FAILURE_MS = 90_000;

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
      if (answer.status === "rejected") {
        const said = messageOf(answer.reason);
        return protocol.says(said, "notExecuted")
          ? withdrawJob(backend, id, said)
          : changeJob(backend, id, { state: "failed", failure: said });
      }
      if (answer.value)
        return changeJob(backend, id, {
          state: "submitted",
          transactionId: parseDigest(answer.value, "txHash"),
        });
      await sleep(ASK_AGAIN_MS);
    }
  }
}

/**
 * Gives the transaction's id once the node has it, and null once the job is given up. It rejects with
 * `SUBMISSION_UNKNOWN` if nobody has said by then.
 */
export async function awaitJob(backend: Backend, id: string, signal: AbortSignal): Promise<string | null> {
  const { store, miden } = backend;
  let failed: Moment | undefined;
  const check = async (): Promise<string | null | undefined> => {
    const job = await jobs.get(store, id);
    if (!job) {
      const outcome = await jobOutcomes.get(store, id);
      if (!outcome) throw failure("STORAGE_FAILED", "The store was replaced.");
      return outcome.status === "committed" ? outcome.transactionId : null;
    }
    if (job.state === "submitted") return job.transactionId;
    if (job.state === "dropped") return null;
    if (job.failure !== undefined && elapsedSince((failed ??= moment())) > AFTER_FAILURE_MS)
      throw failure("TIMEOUT", `The wallet said: ${job.failure}`);
    return undefined;
  };
  const wait = { timeoutMs: miden.settings.signTimeoutMs + WALLET_WORK_MS, signal };
  return until(backend, check, wait, () => failure("TIMEOUT", "The wallet has not said.")).catch(
    (cause: unknown) => Promise.reject(undecided(id, cause)),
  );
}
