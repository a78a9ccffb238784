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
  /** Undefined until the first read ends. */
  data: T | undefined;
}

type Target = { accountId: AccountRef | null | undefined };

/**
 * Calls a procedure as a view, or decodes a slot. It reads again when the contract or a foreign account changes.
 *
 * @example
 * const { data } = useReadContract(counter, { accountId, procedure: "get" });
 */
export function useReadContract<C extends Contract, Name extends ProcedureName<C>>(
  contract: C,
  options: ProcedureCall<C, Name> & Target,
): UseReadContractResult<ProcedureResult<C["procedures"][Name]>>;
export function useReadContract<C extends Contract, Name extends SlotName<C>>(
  contract: C,
  options: SlotRead<C, Name> & Target,
): UseReadContractResult<SlotValue<C["storage"][Name]>>;
export function useReadContract(
  contract: Contract,
  options: ContractAccess & Target,
): UseReadContractResult<unknown> {
  return useRead((prefix) => {
    if (
      !options.accountId ||
      options.args?.includes(undefined) ||
      ("key" in options && options.key === undefined)
    )
      return null;
    const accountId = parseAccountId(options.accountId, "accountId", prefix);
    const foreign = (options.foreignAccounts ?? []).map((input) =>
      parseAccountId(foreignRef(input).id, "foreignAccounts", prefix),
    );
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
