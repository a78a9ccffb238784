import { dismissNote, getOutbox, retryOutbox, type OutboxEntry } from "../../core/journal/outbox";
import { useBound } from "../action";
import { useRead, type QueryState, type Read } from "../query";

/** What is under way is stored, so it survives a reload. */
export interface UseOutboxResult extends QueryState {
  /** What is under way. It is stored, so it survives a reload. */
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
 * Lists the transactions that await their block, and the private notes that await delivery.
 *
 * See `docs/guides/errors.md`, and `docs/reference/guarantees.md` for each status.
 *
 * @category Transactions
 * @example
 * ```tsx
 * export function UnderWay() {
 *   const { entries, retry } = useOutbox();
 *   return <button onClick={retry}>{entries.length} under way. Check now</button>;
 * }
 * ```
 */
export function useOutbox(): UseOutboxResult {
  const { data: entries = NONE, ...state } = useRead(() => outboxRead);
  return { entries, retry: useBound(retryOutbox), dismiss: useBound(dismissNote), ...state };
}
