import type { Job } from "../wallet/jobs";

/**
 * Where a transaction stands until the chain has decided it, whether this page or a wallet executes it.
 * - `applying`: being written to the store. The node has not seen it.
 * - `sending`: it has left, or may have, and the node may or may not have it.
 * - `accepted`: the node has it.
 * - `dropped`: given up, and watched in case it commits after all.
 */
export type OpenState = "applying" | "sending" | "accepted" | "dropped";

/** A job stores how far its wallet has got, which is finer. */
export function stateOf({ state }: { state: OpenState | Job["state"] }): OpenState {
  if (state === "prompting" || state === "approved" || state === "failed") return "sending";
  return state === "submitted" ? "accepted" : state;
}

/** Whether it counts, and the chain has yet to decide. */
export function isOpen(entry: { state: OpenState | Job["state"] }): boolean {
  return stateOf(entry) === "sending" || stateOf(entry) === "accepted";
}
