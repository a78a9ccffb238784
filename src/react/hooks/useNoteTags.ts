import { addNoteTag, getNoteTags, removeNoteTag } from "../../core/notes/tags";
import { useBound } from "../action";
import { useRead, type QueryState, type Read } from "../query";

/** The accounts' own tags are listed too, and cannot be removed. */
export interface UseNoteTagsResult extends QueryState {
  tags: number[];
  addTag: (tag: number | string) => Promise<void>;
  removeTag: (tag: number | string) => Promise<void>;
}

const NONE: number[] = [];
const tagsRead: Read<number[]> = {
  key: ["tags"],
  topics: ["tags", "notes"],
  read: ({ miden }) => getNoteTags(miden),
};

/**
 * The tags under which syncs bring notes in, and ways to add and remove one.
 *
 * @example
 * const { addTag } = useNoteTags();
 * await addTag(offer.tag);
 */
export function useNoteTags(): UseNoteTagsResult {
  const { data: tags = NONE, ...state } = useRead(() => tagsRead);
  return { tags, addTag: useBound(addNoteTag), removeTag: useBound(removeNoteTag), ...state };
}
