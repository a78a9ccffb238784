import { collection, saveRecords } from "../../platform/records";
import { act } from "../runtime/action";
import type { Miden } from "../runtime/miden";

/** By `<stream>/<note id>`. */
export const handledNotes = /* @__PURE__ */ collection<true>("handled", "both");

function startOf(stream: string): string {
  return `${encodeURIComponent(stream)}/`;
}

/** Marks that are still being written. A read that began before them must not bring their notes back. */
const unsaved = new WeakMap<Miden, Set<{ stream: string; noteIds: string[] }>>();

export function getHandledNotes(miden: Miden, stream: string): Promise<string[]> {
  return act(miden, async ({ store }) => {
    const saved = (await handledNotes.ids(store, startOf(stream))).map((id) => id.split("/")[1]!);
    const pending = [...(unsaved.get(miden) ?? [])].flatMap((mark) =>
      mark.stream === stream ? mark.noteIds : [],
    );
    return [...new Set([...saved, ...pending])];
  });
}

/** Remembers, across reloads and tabs, that a stream is done with these notes. */
export function markNotesHandled(miden: Miden, stream: string, noteIds: string[]): Promise<void> {
  const mark = { stream, noteIds };
  unsaved.set(miden, (unsaved.get(miden) ?? new Set<typeof mark>()).add(mark));
  return act(miden, async (backend) => {
    await saveRecords(
      backend.store,
      noteIds.map((id) => handledNotes.change(startOf(stream) + id, true)),
    );
    await backend.changes.publish("handled");
    unsaved.get(miden)?.delete(mark);
  });
}
