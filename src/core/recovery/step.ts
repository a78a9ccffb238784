/** Connects the continuous backup, whose code only a store with a phrase and a storage loads. */
import { ignore, within } from "../../values/async";
import { saverOf, SaverSlot } from "../accounts/saver";
import type { Backend } from "../runtime/backend";
import type { SyncStep } from "../runtime/wiring";
import type { ContinuousSaver } from "./saver";

const PATIENCE_MS = 1500;

export async function loadSaver(backend: Backend): Promise<ContinuousSaver> {
  return backend.part((await import("./saver")).ContinuousSaver);
}

/** It also saves what the last visit left unsaved, since a sync may never succeed. */
export function connectSaver(backend: Backend): void {
  backend.part(SaverSlot).load = () => loadSaver(backend);
  follow(backend).catch(ignore);
}

async function follow(backend: Backend): Promise<void> {
  if (await saverOf(backend)) await (await loadSaver(backend)).follow();
}

/** A sync waits for the storage only while an account is locked. */
export const recoveryStep: SyncStep = {
  async follow(backend) {
    const following = follow(backend).catch(ignore);
    if (backend.changes.snapshot.locked.size > 0) await within(following, PATIENCE_MS);
  },
};
