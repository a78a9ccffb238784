import { executeTransaction, type ExecuteTransactionOptions } from "../../core/client/custom";
import type { TransactionResult } from "../../core/pipeline/plan";
import { useTransactionAction, type TransactionState } from "../action";

export interface UseTransactionResult extends TransactionState<TransactionResult> {
  /** Resolves once submitted. Only `maxOut` limits what it may spend. */
  execute: (options: ExecuteTransactionOptions) => Promise<TransactionResult>;
}

/**
 * Runs a transaction that you have built yourself with the SDK.
 *
 * Private payments in it are delivered as usual. Other private notes go to the outbox to be handed over,
 * because anyone who reads one from the transport might consume it. With `privateNoteTarget` all are sent
 * through the transport after the commit, and `execute` waits up to 30 s for that. The transport routes by
 * tag, so give those notes the target's account tag.
 *
 * @category Transactions
 * @example
 * ```tsx
 * import { counter } from "./counter"; // From the Assembly guide.
 *
 * const code = "use my_app::counter begin push.2 call.counter::increase drop end";
 *
 * export function AddTwo({ contractId }: { contractId: string }) {
 *   const { txScript } = useCompile();
 *   const { execute, stage } = useTransaction();
 *   async function request() {
 *     const { TransactionRequestBuilder } = await import("@miden-sdk/miden-sdk");
 *     const script = await txScript({
 *       code,
 *       libraries: [{ namespace: counter.namespace, code: counter.code }],
 *     });
 *     return new TransactionRequestBuilder().withCustomScript(script).build();
 *   }
 *   return (
 *     <button
 *       onClick={() => execute({ accountId: contractId, request, maxOut: [] })}
 *     >
 *       Add 2 ({stage})
 *     </button>
 *   );
 * }
 * ```
 */
export function useTransaction(): UseTransactionResult {
  const [run, state] = useTransactionAction(executeTransaction);
  return { execute: run, ...state };
}
