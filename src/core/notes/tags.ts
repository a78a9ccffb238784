import type { Store } from "../../driver";
import { protocol } from "../../drivers";
import { parseInteger } from "../../values/arguments";
import { badField } from "../../values/errors";
import { syncIfNew } from "../accounts/track";
import { act } from "../runtime/action";
import { toMidenError } from "../runtime/errors";
import type { Miden } from "../runtime/miden";

export async function trackedTags({ ledger }: Store): Promise<number[]> {
  return [...new Set((await ledger.tags()).map(({ tag }) => tag))];
}

/** Every tag that syncs ask for: the accounts' own, those of expected notes, and those you added. */
export function getNoteTags(miden: Miden): Promise<number[]> {
  return act(miden, ({ store }) => trackedTags(store));
}

function changeTag(miden: Miden, isAdded: boolean, tag: number | string): Promise<void> {
  return act(miden, async (backend) => {
    const value = parseInteger(typeof tag === "string" && /^\d+$/.test(tag) ? Number(tag) : tag, "tag", 0);
    if (isAdded) await syncIfNew(backend);
    await backend.lock("store", async () => {
      const tags = await trackedTags(backend.store);
      if (isAdded && tags.length >= protocol.limits.tags && !tags.includes(value))
        throw badField(
          "tag",
          `a node serves at most ${protocol.limits.tags} tags for one store. Remove one first.`,
        );
      await backend.ledger.track({ tag: value }, isAdded).catch((cause: unknown) => {
        const error = toMidenError(cause, "STORAGE_FAILED");
        throw error.code === "INVALID_ARGUMENT" ? badField("tag", error.message, error.code, cause) : error;
      });
    });
    await backend.changes.publish("tags", "notes");
  });
}

/** Public notes with this tag arrive from the next block on. `rescanNotes` finds earlier ones. */
export function addNoteTag(miden: Miden, tag: number | string): Promise<void> {
  return changeTag(miden, true, tag);
}

/** Removes a tag that you added. An account's own tag stays. */
export function removeNoteTag(miden: Miden, tag: number | string): Promise<void> {
  return changeTag(miden, false, tag);
}
