import { publicNoteFile } from "../../sdk/note-transfer";
import { parseInteger } from "../../values/arguments";
import { throwIfAborted } from "../../values/async";
import { act } from "../runtime/action";
import { notify } from "../runtime/events";
import type { Miden } from "../runtime/miden";
import { Inbox } from "./inbox";

/** How far a rescan has come. */
export interface RescanProgress {
  block: number;
  tip: number;
  /** Notes that the store lacked, or did not know to be on chain. */
  found: number;
}

/** The options of `rescanNotes`. */
export interface RescanOptions {
  /** The first block to look at. Default 0. */
  fromBlock?: number;
  signal?: AbortSignal;
  onProgress?: (progress: RescanProgress) => void;
}

/** Looks through past blocks, and all that the transport still has, for notes with the store's tags. */
export function rescanNotes(
  miden: Miden,
  { fromBlock = 0, signal, onProgress }: RescanOptions = {},
): Promise<RescanProgress> {
  return act(miden, async (backend) => {
    const { store } = backend;
    const { engine } = store;
    let afterBlock = Math.max(0, parseInteger(fromBlock, "fromBlock", 0) - 1);
    const onChain = (): string[] =>
      [...backend.changes.snapshot.notes].flatMap(([id, status]) => (status === "expected" ? [] : id));
    const known = new Set(onChain());
    const found = (): number => onChain().filter((id) => !known.has(id)).length;
    await backend.part(Inbox).rewind();
    const { height } = await backend.miden.syncLoop.sync();
    while (await backend.part(Inbox).collect()) throwIfAborted(signal);
    const tags = await store.tags();
    while (afterBlock < height && tags.length > 0) {
      throwIfAborted(signal);
      const page = await backend.lock("store", () => engine.run("scanNotes", { afterBlock, tags }));
      for (const { id, isPublic } of page.notes) {
        const status = await store.noteStatus(id);
        if (status === "expected")
          await backend.write(() => engine.run("findExpectedNote", { id, afterBlock }));
        if (status || !isPublic) continue;
        const file = publicNoteFile(id);
        await backend.write(() => engine.run("importNote", { file, afterBlock }));
      }
      afterBlock = Math.max(page.block, afterBlock + 1);
      notify(onProgress, { block: Math.min(afterBlock, height), tip: height, found: found() });
    }
    const progress = { block: height, tip: height, found: found() };
    notify(onProgress, progress);
    return progress;
  });
}
