import { useEffect, useState } from "react";
import { loadPipeline } from "../core/pipeline/transact";
import { ignore } from "../values/async";
import type { TransactionStatus } from "../values/statuses";
import { useRuntime, useStatus } from "./context";

/** What the store says of a transaction, or null until it has said. It is no query, so that a payment needs none. */
export function useTransactionStatus(transactionId: string | null): TransactionStatus | null {
  const { miden } = useRuntime();
  const backend = useStatus((status) => (transactionId ? status.backend : null));
  const [known, setKnown] = useState<{ transactionId: string; status: TransactionStatus }>();
  useEffect(() => {
    if (!transactionId || !backend) return undefined;
    const report = (status: TransactionStatus): void =>
      setKnown((last) =>
        last?.transactionId === transactionId && last.status === status ? last : { transactionId, status },
      );
    const following = loadPipeline().then(
      ({ followStatus }) => followStatus(miden, transactionId, report),
      ignore,
    );
    return () => void following.then((stop) => stop?.());
  }, [miden, backend, transactionId]);
  return known?.transactionId === transactionId ? known.status : null;
}
