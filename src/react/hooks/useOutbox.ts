import { dismissNote, getOutbox, retryOutbox, type OutboxEntry } from "../../core/transactions/outbox";
import { useBound } from "../action";
import { useRead, type QueryState, type Read } from "../query";

/** What `useOutbox` returns. */
export interface UseOutboxResult extends QueryState {
  entries: OutboxEntry[];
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
