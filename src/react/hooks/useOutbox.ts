import { dismissNote, getOutbox, retryOutbox, type OutboxEntry } from "../../core/journal/outbox";
import { useBound } from "../action";
import { useRead, type QueryState, type Read } from "../query";

/** What is under way is stored, so it survives a reload. */
export interface UseOutboxResult extends QueryState {
  entries: OutboxEntry[];
  /** Syncs, and tries every delivery at once. */
  retry: () => Promise<void>;
  /** Takes a note off the list once you have handed it over. */
  dismiss: (noteId: string) => Promise<void>;
}

const NONE: OutboxEntry[] = [];
const outboxRead: Read<OutboxEntry[]> = {
  key: ["outbox"],
  topics: ["outbox"],
  read: ({ miden }) => getOutbox(miden),
};

/**
 * Transactions that await their block, and private notes that await delivery.
 *
 * @example
 * const { entries, retry } = useOutbox();
 */
export function useOutbox(): UseOutboxResult {
  const { data: entries = NONE, ...state } = useRead(() => outboxRead);
  return { entries, retry: useBound(retryOutbox), dismiss: useBound(dismissNote), ...state };
}
