import { parseInteger } from "../../values/arguments";
import { throwIfAborted } from "../../values/async";
import { act } from "../runtime/action";
import { notify } from "../runtime/events";
import type { Miden } from "../runtime/miden";
import { Inbox } from "./inbox";
import { scanPastBlock } from "./past-blocks";
import { trackedTags } from "./tags";

/** How far a rescan has come. */
export interface RescanProgress {
  /** The block that the search has reached. */
  block: number;
  /** The block at which it ends. */
  tip: number;
  /** How many notes it has found that the store lacked, or did not know to be on chain. */
  found: number;
}

/** An aborted rescan keeps what it has found. */
export interface RescanOptions {
  /**
   * The first block to look at.
   * @defaultValue `0`
   */
  fromBlock?: number;
  /** Stops the search. */
  signal?: AbortSignal;
  /** Is called as the search goes on. */
  onProgress?: (progress: RescanProgress) => void;
}

/** Looks through past blocks, and all that the transport still has, for notes with the store's tags. */
export function rescanNotes(
  miden: Miden,
  { fromBlock = 0, signal, onProgress }: RescanOptions = {},
): Promise<RescanProgress> {
  return act(miden, async (backend) => {
    const { store } = backend;

    let afterBlock = Math.max(0, parseInteger(fromBlock, "fromBlock", 0) - 1);
    const onChain = (): string[] =>
      [...backend.changes.snapshot.notes].flatMap(([id, status]) => (status === "expected" ? [] : id));
    const known = new Set(onChain());
    const found = (): number => onChain().filter((id) => !known.has(id)).length;
    await backend.part(Inbox).rewind();
    const { height } = await backend.miden.syncLoop.sync();
    while (await backend.part(Inbox).collect()) throwIfAborted(signal);
    const tags = await trackedTags(store);
    while (afterBlock < height && tags.length > 0) {
      throwIfAborted(signal);
      afterBlock = await scanPastBlock(backend, afterBlock, tags);
      notify(onProgress, { block: Math.min(afterBlock, height), tip: height, found: found() });
    }
    const progress = { block: height, tip: height, found: found() };
    notify(onProgress, progress);
    return progress;
  });
}
