import { trackAccount } from "../../core/accounts/track";
import {
  encodeArgs,
  encodeKey,
  readUntyped,
  type ContractAccess,
  type ProcedureCall,
  type SlotRead,
} from "../../core/contracts/calls";
import type {
  Contract,
  ProcedureName,
  ProcedureResult,
  SlotName,
  SlotValue,
} from "../../core/contracts/define";
import { definitionKey } from "../../core/contracts/packages";
import { foreignRef } from "../../core/contracts/script-inputs";
import { parseAccountId } from "../../core/runtime/ids";
import type { AccountRef } from "../../driver";
import { useRead, type QueryState } from "../query";

export interface UseReadContractResult<T> extends QueryState {
  /**
   * The procedure's result or the slot's value, typed by the definition. It is undefined until the first read
   * ends.
   */
  data: T | undefined;
}

type Target = {
  /**
   * The contract's account. The hook stays idle while this, an argument, the key or a foreign account is
   * missing.
   */
  accountId: AccountRef | null | undefined;
};

/**
 * Reads a contract, by calling a procedure as a view or by decoding a storage slot.
 *
 * Give either `procedure` or `slot`. It reads again when the contract or a foreign account changes, but not
 * for a new block alone. See `docs/guides/contracts.md`.
 *
 * @param contract - The contract, from `defineContract`.
 * @category Contracts
 * @example
 * ```tsx
 * import { counter } from "./counter"; // From the Assembly guide.
 *
 * export function Count({ contractId }: { contractId: string | null }) {
 *   const { data } = useReadContract(counter, {
 *     accountId: contractId,
 *     procedure: "get",
 *   });
 *   return <p>The count is {data?.toString()}</p>;
 * }
 * ```
 */
export function useReadContract<C extends Contract, Name extends ProcedureName<C>>(
  contract: C,
  options: ProcedureCall<C, Name, null | undefined> & Target,
): UseReadContractResult<ProcedureResult<C["procedures"][Name]>>;
export function useReadContract<C extends Contract, Name extends SlotName<C>>(
  contract: C,
  options: SlotRead<C, Name, null | undefined> & Target,
): UseReadContractResult<SlotValue<C["storage"][Name]>>;
export function useReadContract(contract: Contract, given: Target): UseReadContractResult<unknown> {
  const options: ContractAccess & Target = given;
  return useRead((prefix) => {
    const foreignRefs = (options.foreignAccounts ?? []).map((input) => foreignRef(input).id);
    const needed = [...(options.args ?? []), ...("key" in options ? [options.key] : []), ...foreignRefs];
    if (!options.accountId || needed.some((value) => value === null || value === undefined)) return null;
    const accountId = parseAccountId(options.accountId, "accountId", prefix);
    const foreign = foreignRefs.map((id) => parseAccountId(id, "foreignAccounts", prefix));
    const inputs =
      options.slot === undefined
        ? encodeArgs(contract, options, prefix)
        : encodeKey(contract, options, prefix);
    return {
      key: [
        "contract",
        accountId,
        definitionKey(contract),
        options.procedure ?? null,
        options.slot ?? null,
        String(inputs),
        ...foreign,
      ],
      topics: [accountId, ...foreign].map((id) => `account:${id}` as const),
      async read(backend) {
        // A sync reports changes only to accounts that the store tracks.
        for (const id of foreign) await trackAccount(backend, id, "foreignAccounts");
        return readUntyped(backend.miden, contract, { ...options, accountId });
      },
    };
  });
}
