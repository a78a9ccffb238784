import { useCallback } from "react";
import type { Contract } from "../../core/contracts/define";
import {
  deployContract,
  type DeployContractOptions,
  type DeployContractResult,
} from "../../core/contracts/deploy";
import type { Miden } from "../../core/runtime/miden";
import { useTransactionAction, type TransactionState } from "../action";

export interface UseDeployContractResult<C extends Contract> extends TransactionState<DeployContractResult> {
  /** Resolves once the contract's first transaction is submitted. */
  deploy: (options?: DeployContractOptions<C>) => Promise<DeployContractResult>;
}

/**
 * Creates a contract's account and puts it on chain.
 *
 * See `docs/guides/assembly.md` and `docs/guides/contracts.md`.
 *
 * @param contract - The contract, from `defineContract`.
 * @category Contracts
 * @example
 * ```tsx
 * import { counter } from "./counter"; // From the Assembly guide.
 *
 * export function Deploy() {
 *   const { deploy, result, isLoading } = useDeployContract(counter);
 *   if (result) return <p>The counter is {result.accountId}</p>;
 *   return (
 *     <button
 *       disabled={isLoading}
 *       onClick={() => deploy({ storage: { count: 10 } })}
 *     >
 *       Deploy
 *     </button>
 *   );
 * }
 * ```
 */
export function useDeployContract<C extends Contract>(contract: C): UseDeployContractResult<C> {
  const action = useCallback(
    (miden: Miden, options: DeployContractOptions<C>) => deployContract(miden, contract, options),
    [contract],
  );
  const [run, state] = useTransactionAction(action);
  return { deploy: useCallback((options = {}) => run(options), [run]), ...state };
}
