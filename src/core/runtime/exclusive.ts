import { currentVisit } from "../../platform/visit";
import { hostOf } from "./action";
import type { Miden } from "./miden";

/** `nested` enters the same section again, from anywhere inside it. */
export type RunExclusive = <T>(work: (nested: RunExclusive) => Promise<T>) => Promise<T>;

const inPlace: RunExclusive = (work) => work(inPlace);
const entering = new WeakSet<Miden>();

/**
 * Runs `work` with the sync timer stopped and no other such section running, in any tab. Actions and client calls
 * take their own locks, so they work inside it.
 */
export async function runExclusive<T>(miden: Miden, work: (nested: RunExclusive) => Promise<T>): Promise<T> {
  if (entering.has(miden)) return inPlace(work);
  const backend = await hostOf(miden).ready();
  return backend.lock("exclusive", async () => {
    const visit = currentVisit();
    const release = backend.miden.syncLoop.hold();
    const enter = (): Promise<T> => {
      entering.add(miden);
      try {
        return inPlace(work);
      } finally {
        entering.delete(miden);
      }
    };
    try {
      // Lets a sync that is under way finish.
      await backend.lock("store", () => Promise.resolve());
      return await visit.during(enter);
    } finally {
      release();
    }
  });
}
