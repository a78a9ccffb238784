import { collection } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import { assetsOf, negated, totalOf, type Asset, type InputFlow, type NoteFlow } from "../../values/assets";
import { idsOf } from "../../values/lists";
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
   * - `failed`: the wallet has ended it without saying that the node has it, which the node still may.
   * - `dropped`: given up without an expiry to make that final, and watched in case it commits after all.
   */
  state: "prompting" | "approved" | "submitted" | "failed" | "dropped";
  ticket?: string;
  transactionId?: string;
  /** What the wallet said in place of a ticket or an id. */
  failure?: string;
  /** How many blocks it lives once the wallet has executed it. Missing if its request could not be given an expiry. */
  expiresIn?: number;
  /** The last block that can hold it. It is known from the first sync after the wallet has let go of it. */
  expiresAt?: number;
  /** Whether the app has said that its prompt was declined. */
  isDismissed?: boolean;
  /** The store's height at the prompt. */
  askedAt: number;
  /** The store's height when it came into its state. */
  since: number;
  createdAt: number;
  /** The store's state of the account at the prompt, if it had one. */
  commitment: string | null;
  inputs: InputFlow[];
  /** Each with a file that finds it on chain. */
  outputs: (NoteFlow & { file: Uint8Array })[];
  /** The notes that others are expected to make for it, such as a swap's payback. */
  promised: { id: string; file: Uint8Array }[];
  /** What its input notes take from the account. */
  price: Asset[];
  idempotencyKeys: string[];
  /** Whether the estimate of the account's assets includes it. */
  isCounted?: boolean;
  /** That estimate at the prompt. */
  assetsBefore?: Asset[];
}

export interface JobOutcome {
  status: "committed" | "discarded";
  transactionId: string;
  block?: number;
  failure?: string;
  /**
   * Why it was discarded, if not for its age.
   * - `unsent`: the wallet refused it, or failed to execute it. Its key is free.
   * - `lostNote`: another transaction spent one of its notes.
   * - `untraceable`: it can no longer commit, but may be one of the transactions that its account has made since.
   */
  cause?: "unsent" | "lostNote" | "untraceable";
}

/** By a job's id, and by its transaction's. */
export const jobOutcomes = /* @__PURE__ */ collection<JobOutcome>("wallet-outcome", "chain");

/** By `id`. They are changed under the store lock. A job that either side of a restore has seen end does not come back. */
export const jobs = /* @__PURE__ */ collection<Job>("wallet-job", (own, restored, restore) => {
  if (!restore.isSameChain) return restored;
  const job = (own ?? restored)!;
  return [restore.own, restore.restored].some((side) => jobOutcomes.find(side, job.id)) ? undefined : job;
});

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
  return new Set(running.flatMap(({ inputs }) => idsOf(inputs)));
}

/** What a wallet's user is asked to approve, as far as the request says. Amounts are in base units. */
export interface WalletPrompt {
  /** `to` is null where no one account is named, as for a swap or a claim. */
  pays: { to: string | null; assets: { assetId: string; amount: bigint }[] }[];
  receives: { assetId: string; amount: bigint }[];
}

export function promptOf({ inputs, outputs, price }: Job): WalletPrompt {
  const pays = [...outputs.map(({ party, assets }) => ({ to: party, assets })), { to: null, assets: price }];
  return {
    pays: pays.filter(({ assets }) => assets.length > 0),
    receives: totalOf(assetsOf(inputs)),
  };
}

/** What a job adds to its account. Amounts that leave are negative. */
export function changeOf({ inputs, outputs, price }: Job): Asset[] {
  return [...assetsOf(inputs), ...negated([...assetsOf(outputs), ...price])];
}
