import { collection } from "../../sdk/records";
import type { HexId } from "../../values/account-id";
import { negated, type Asset, type NoteFlow } from "../../values/assets";
import type { Backend } from "../runtime/backend";

/** A transaction that was handed to a wallet, and whose fate the chain has not confirmed. It is written before the prompt. */
export interface Job {
  /** Random, and shaped like a transaction's id. It stands for that id until the id is known. */
  id: string;
  accountId: HexId;
  /**
   * - `prompting`: the wallet was asked, and its answer is not known.
   * - `approved`: the wallet has queued it.
   * - `submitted`: the wallet says that the node has it.
   * - `failed`: the wallet says that it failed, at a step that the node may have seen.
   * - `dropped`: given up, and watched in case it commits after all.
   */
  state: "prompting" | "approved" | "submitted" | "failed" | "dropped";
  ticket?: string;
  transactionId?: string;
  /** What the wallet said of its failure. */
  failure?: string;
  /** The store's height at the prompt. */
  askedAt: number;
  /** The store's height when it came into its state. */
  since: number;
  createdAt: number;
  /** The store's state of the account at the prompt, if it had one. */
  commitment: string | null;
  inputs: NoteFlow[];
  /** Each with a file that finds it on chain. */
  outputs: (NoteFlow & { file: Uint8Array })[];
  /** The notes that others are expected to make for it, such as a swap's payback. */
  promised: { id: string; file: Uint8Array }[];
  /** What its input notes take from the account. */
  price: Asset[];
  idempotencyKeys: string[];
  /** Whether the estimate of the account's assets includes it. */
  isCounted?: boolean;
}

export interface JobOutcome {
  status: "committed" | "discarded";
  transactionId: string;
  block?: number;
  failure?: string;
}

/** By `id`. They are changed under the store lock. */
export const jobs = /* @__PURE__ */ collection<Job>("wallet-job");
/** By a job's id, and by its transaction's. */
export const jobOutcomes = /* @__PURE__ */ collection<JobOutcome>("wallet-outcome");

/** Oldest first. */
export async function readJobs({ store }: Backend): Promise<Job[]> {
  return [...(await jobs.all(store)).values()].sort(
    (a, b) => a.askedAt - b.askedAt || a.createdAt - b.createdAt,
  );
}

/** By either of its ids. */
export async function findJob(backend: Backend, id: string): Promise<Job | undefined> {
  return (await readJobs(backend)).find((job) => job.id === id || job.transactionId === id);
}

/** The notes that the wallet has agreed to consume. */
export async function notesBeingSpent(backend: Backend): Promise<Set<string>> {
  const running = (await readJobs(backend)).filter(
    ({ state }) => state === "approved" || state === "submitted",
  );
  return new Set(running.flatMap(({ inputs }) => inputs.map(({ id }) => id)));
}

/** What a job adds to its account. Amounts that leave are negative. */
export function changeOf({ inputs, outputs, price }: Job): Asset[] {
  return [
    ...inputs.flatMap(({ assets }) => assets),
    ...negated([...outputs.flatMap(({ assets }) => assets), ...price]),
  ];
}
