import { useCallback } from "react";
import { writeContract, type WriteContractOptions } from "../../core/contracts/calls";
import type { Contract, ProcedureName } from "../../core/contracts/define";
import type { TransactionResult } from "../../core/pipeline/plan";
import type { Miden } from "../../core/runtime/miden";
import { useTransactionAction, type TransactionState } from "../action";

export interface UseWriteContractResult<C extends Contract> extends TransactionState<TransactionResult> {
  /** Resolves once submitted, as a transaction of the contract's own account. */
  write: <Name extends ProcedureName<C>>(
    options: WriteContractOptions<C, Name>,
  ) => Promise<TransactionResult>;
}

/**
 * Calls a procedure that changes a contract, in a transaction of the contract's own account.
 *
 * See `docs/guides/contracts.md`.
 *
 * @param contract - The contract, from `defineContract`.
 * @category Contracts
 * @example
 * ```tsx
 * import { counter } from "./counter"; // From the Assembly guide.
 *
 * export function AddOne({ contractId }: { contractId: string }) {
 *   const { write, stage } = useWriteContract(counter);
 *   const add = () =>
 *     write({ accountId: contractId, procedure: "increase", args: [1] });
 *   return <button onClick={add}>Add 1 ({stage})</button>;
 * }
 * ```
 */
export function useWriteContract<C extends Contract>(contract: C): UseWriteContractResult<C> {
  const action = useCallback(
    (miden: Miden, options: WriteContractOptions<C, ProcedureName<C>>) =>
      writeContract(miden, contract, options),
    [contract],
  );
  const [write, state] = useTransactionAction(action);
  return { write: write as UseWriteContractResult<C>["write"], ...state };
}
