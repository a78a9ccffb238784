/**
 * Finds private notes on chain by their tag, so that the node does not learn which one is wanted. Every private note
 * that a search passes is remembered, so no block is searched twice for one tag, however many notes are waiting.
 */
import type { Store } from "../../driver";
import { collection, saveRecords, type RecordChange } from "../../platform/records";

interface Search {
  /** The last block searched. */
  to: number;
  /** Earlier stretches not yet searched, each as the block before it and its last block. */
  gaps: [after: number, last: number][];
  /** The height when the newest note came. */
  mailAt: number;
  /** The height since which some note has been waiting. */
  waitingSince: number;
}

/** Where the chain has a note. */
export type NoteLocation = [block: number, index: number];

export const searches = /* @__PURE__ */ collection<Search>("tag-search", "backup");
/** By `<tag>/<note id>`. */
export const noteLocations = /* @__PURE__ */ collection<NoteLocation>("sighting", "chain");

const RECENT_BLOCKS = 256;
/** A note usually commits within this many blocks of its delivery, and then the older blocks need no search. */
const BLOCKS_BEFORE_GAPS = 3;
export const MAX_BLOCKS_BETWEEN_SEARCHES = 64;
const PAGES_PER_ROUND = 16;

/** To be saved together with new mail. `isFirst` says that no other note of the tag was waiting. */
export async function recordMail(
  store: Store,
  tag: number,
  height: number,
  isFirst: boolean,
): Promise<RecordChange> {
  const known = (await searches.get(store, String(tag))) ?? { to: 0, gaps: [], waitingSince: height };
  return searches.change(String(tag), {
    ...known,
    mailAt: height,
    waitingSince: isFirst ? height : known.waitingSince,
  });
}

/** The longer a tag's newest note has waited, the less often its new blocks are searched. */
function nextRecentSearch({ to, mailAt }: Search): number {
  return to + Math.min(Math.max(1, Math.floor((to - mailAt) / 8)), MAX_BLOCKS_BETWEEN_SEARCHES);
}

function nextGapSearch({ gaps, waitingSince }: Search): number {
  return gaps.length > 0 ? waitingSince + BLOCKS_BEFORE_GAPS : Infinity;
}

/** Searches a bounded number of blocks that are due, the recent ones first. Gives the height at which more are due. */
export async function searchTag(
  store: Store,
  tag: number,
  height: number,
  isForced: boolean,
): Promise<number> {
  const search = (await searches.get(store, String(tag))) ?? {
    to: 0,
    gaps: [],
    mailAt: height,
    waitingSince: height,
  };
  const isRecentDue = isForced || height >= nextRecentSearch(search);
  const areGapsDue = (): boolean => search.gaps.length > 0 && (isForced || height >= nextGapSearch(search));
  if (isRecentDue && search.to < height - RECENT_BLOCKS) {
    search.gaps.push([search.to, height - RECENT_BLOCKS]);
    search.to = height - RECENT_BLOCKS;
  }

  for (let pages = 0; pages < PAGES_PER_ROUND; pages++) {
    const gap = isRecentDue && search.to < height ? null : areGapsDue() && search.gaps.at(-1);
    if (gap === false) return Math.min(nextRecentSearch(search), nextGapSearch(search));
    const afterBlock = gap ? gap[0] : search.to;
    const { block, notes } = await store.chain.scanNotes(afterBlock, [tag]);
    if (block <= afterBlock) return height + 1;
    if (!gap) search.to = block;
    else if (block >= gap[1]) search.gaps.pop();
    else gap[0] = block;

    const changes = [searches.change(String(tag), search)];
    for (const { id, block, index, isPublic } of notes) {
      const status = isPublic ? "committed" : ((await store.ledger.noteStatus(id)) ?? "expected");
      if (status === "expected") changes.push(noteLocations.change(`${tag}/${id}`, [block, index]));
    }
    await saveRecords(store, changes);
  }
  return height;
}
