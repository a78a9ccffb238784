import { coalesce, ignore } from "../../values/async";
import type { TransactionStatus } from "../../values/statuses";
import { statusOf } from "../journal/standing";
import type { Host } from "../runtime/backend";

/** Reports where a transaction stands, now and after each change, until the function that this gives is called. */
export function followStatus(
  miden: Host,
  transactionId: string,
  report: (status: TransactionStatus) => void,
): () => void {
  let isOver = false;
  const read = coalesce(async () => {
    const status = await statusOf(await miden.opened(), transactionId);
    if (status && !isOver) report(status);
  });
  const unsubscribe = miden.events.on("change", (topics) => {
    if (topics.has("all") || topics.has("transactions") || topics.has("outbox")) read().catch(ignore);
  });
  read().catch(ignore);
  return () => {
    isOver = true;
    unsubscribe();
  };
}
