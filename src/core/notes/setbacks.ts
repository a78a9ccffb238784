import { collection, saveRecords } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import { backoff } from "../../values/async";
import { isOver } from "../../values/time";
import type { Backend } from "../runtime/backend";

/** Why a note is left alone for a while. It is stored, so that a remount or a reload does not start it over. */
export interface Setback {
  /**
   * - `failed`: an automatic attempt failed.
   * - `declined`: the signer refused an automatic attempt, or did not answer.
   * - `setAside`: it broke a transaction, and is out of the consumable lists too.
   */
  cause: "failed" | "declined" | "setAside";
  failures: number;
  /** The time from which it may be tried again. */
  retryAt: number;
}

/** By `keyOf`. */
export const setbacks = /* @__PURE__ */ collection<Setback>("setback", "chain");

/** The first wait, which doubles with each failure. */
const FIRST_WAIT_MS = { failed: 30_000, declined: 600_000, setAside: 600_000 };
const MAX_WAIT_MS = 86_400_000;

export function keyOf(noteId: string, accountId: HexId): string {
  return `${noteId}/${accountId}`;
}

export function hasRunOut({ cause, failures, retryAt }: Setback): boolean {
  return isOver(retryAt, backoff(FIRST_WAIT_MS[cause], failures - 1, MAX_WAIT_MS));
}

export async function setBack(
  backend: Backend,
  accountId: HexId,
  noteIds: string[],
  cause: Setback["cause"],
): Promise<void> {
  const known = await setbacks.all(backend.store);
  const changes = noteIds.map((id) => {
    const failures = known.get(keyOf(id, accountId))?.failures ?? 0;
    const retryAt = Date.now() + backoff(FIRST_WAIT_MS[cause], failures, MAX_WAIT_MS);
    return setbacks.change(keyOf(id, accountId), { cause, failures: failures + 1, retryAt });
  });
  await saveRecords(backend.store, changes);
  await backend.changes.publish("trials");
}
