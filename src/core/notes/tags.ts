import { setTagAdded } from "../../sdk/notes";
import { parseInteger } from "../../values/arguments";
import { act } from "../runtime/action";
import type { Miden } from "../runtime/miden";

/** Every tag that syncs ask for: the accounts' own, those of expected notes, and those you added. */
export function getNoteTags(miden: Miden): Promise<number[]> {
  return act(miden, ({ store }) => store.tags());
}

function changeTag(miden: Miden, isAdded: boolean, tag: number | string): Promise<void> {
  return act(miden, async (backend) => {
    const value = parseInteger(typeof tag === "string" && /^\d+$/.test(tag) ? Number(tag) : tag, "tag", 0);
    await backend.lock("store", () => setTagAdded(backend.store, value, isAdded));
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
