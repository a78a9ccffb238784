import { addNoteTag, getNoteTags, removeNoteTag } from "../../core/notes/tags";
import { useBound } from "../action";
import { useRead, type QueryState, type Read } from "../query";

/** The accounts' own tags are listed too, and cannot be removed. */
export interface UseNoteTagsResult extends QueryState {
  /** Every tag that the store follows. Those of its own accounts are among them, and cannot be removed. */
  tags: number[];
  /** Follows a tag from now on. `useRescanNotes` finds its earlier notes. */
  addTag: (tag: number | string) => Promise<void>;
  /** Stops following a tag. */
  removeTag: (tag: number | string) => Promise<void>;
}

const NONE: number[] = [];
const tagsRead: Read<number[]> = {
  key: ["tags"],
  topics: ["tags", "notes"],
  read: ({ miden }) => getNoteTags(miden),
};

/**
 * Lists the tags under which syncs bring notes in, and adds or removes one.
 *
 * A store holds at most 1,000 tags.
 *
 * @category Notes
 * @example
 * ```tsx
 * const LOBBY = 4242;
 *
 * export function Lobby() {
 *   const { tags, addTag, removeTag } = useNoteTags();
 *   if (tags.includes(LOBBY))
 *     return <button onClick={() => removeTag(LOBBY)}>Leave the lobby</button>;
 *   return <button onClick={() => addTag(LOBBY)}>Join the lobby</button>;
 * }
 * ```
 */
export function useNoteTags(): UseNoteTagsResult {
  const { data: tags = NONE, ...state } = useRead(() => tagsRead);
  return { tags, addTag: useBound(addNoteTag), removeTag: useBound(removeNoteTag), ...state };
}
