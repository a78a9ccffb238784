import { expiryCode } from "../../sdk/requests";
import type { TransactionScript } from "../../sdk/types";
import { CODECS, codecsOf, decodeStack, encodeWord, type Codecs } from "../../values/codecs";
import { ANYTHING } from "../../values/effects";
import { badField } from "../../values/errors";
import type { WordValue } from "../../values/words";
import type { AccountRef } from "../accounts/read";
import { trackAccount } from "../accounts/track";
import { act, requireOptions } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { perform } from "../transactions/call";
import type { TransactionOptions, TransactionResult } from "../transactions/plan";
import { transact } from "../transactions/transact";
import { buildTxScript } from "./compile";
import {
  procedureOf,
  slotOf,
  sourceOfContract,
  type Contract,
  type ProcedureArgs,
  type ProcedureName,
  type ProcedureResult,
  type SlotKey,
  type SlotName,
  type SlotValue,
} from "./define";
import { runView } from "./execute-program";
import { readPackage, requireProcedure } from "./packages";
import { scriptRequest, type ForeignAccountInput } from "./script-request";
import { readStorage } from "./storage";

export type ProcedureCall<C extends Contract, Name extends ProcedureName<C>> = {
  procedure: Name;
  foreignAccounts?: ForeignAccountInput[];
} & ProcedureArgs<C["procedures"][Name]>;

export type SlotRead<C extends Contract, Name extends SlotName<C>> = { slot: Name } & SlotKey<
  C["storage"][Name]
>;

export type WriteContractOptions<C extends Contract, Name extends ProcedureName<C>> = ProcedureCall<C, Name> &
  TransactionOptions & { accountId: AccountRef };

/** A read or a call with its types erased. */
export interface ContractAccess {
  procedure?: string;
  args?: readonly unknown[];
  foreignAccounts?: ForeignAccountInput[];
  slot?: string;
  key?: unknown;
}

/** The call's arguments as field elements, top of the stack first. */
export function encodeArgs(
  contract: Contract,
  { procedure = "", args = [] }: ContractAccess,
  prefix: string,
  codecs: Codecs = CODECS,
): bigint[] {
  const names = procedureOf(contract, procedure).args ?? [];
  if (args.length !== names.length)
    throw badField("args", `${procedure} takes ${names.length}, not ${args.length}.`);
  return names.flatMap((name, index) => codecs[name].encode(args[index], `args[${index}]`, prefix));
}

export function encodeKey(
  contract: Contract,
  { slot = "", key }: ContractAccess,
  prefix: string,
): WordValue | undefined {
  const codec = slotOf(contract, slot).key;
  return codec && encodeWord(codec, key, "key", prefix);
}

async function callScript(
  backend: Backend,
  contract: Contract,
  call: ContractAccess,
  expiresIn: number | null = null,
): Promise<{ script: TransactionScript; codecs: Codecs }> {
  // A name that the definition lacks is refused before any download.
  procedureOf(contract, call.procedure ?? "");
  const compiled = await readPackage(backend, sourceOfContract(contract));
  const exported = compiled && requireProcedure(compiled, call.procedure!);
  const codecs = codecsOf(!!exported?.isRust);
  const pushes = encodeArgs(contract, call, backend.miden.identity.prefix, codecs)
    .reverse()
    .map((felt) => `push.${felt}`);
  // A package's paths hold characters that a script cannot spell.
  const target = exported?.hash ?? `::${contract.namespace}::${call.procedure}`;
  const code = `begin
    ${expiryCode(expiresIn)}
    ${pushes.join(" ")}
    call.${target} exec.::miden::core::sys::truncate_stack
  end`;
  const script = await buildTxScript(backend, {
    code,
    libraries: [compiled ? { package: compiled } : { namespace: contract.namespace, code: contract.code }],
  });
  return { script, codecs };
}

/** Runs a procedure as a view call, or decodes a slot, as of the last sync. */
export function readContract<C extends Contract, Name extends ProcedureName<C>>(
  miden: Miden,
  contract: C,
  options: ProcedureCall<C, Name> & { accountId: AccountRef },
): Promise<ProcedureResult<C["procedures"][Name]>>;
export function readContract<C extends Contract, Name extends SlotName<C>>(
  miden: Miden,
  contract: C,
  options: SlotRead<C, Name> & { accountId: AccountRef },
): Promise<SlotValue<C["storage"][Name]>>;
export function readContract(
  miden: Miden,
  contract: Contract,
  options: ContractAccess & { accountId: AccountRef },
): Promise<unknown> {
  return readUntyped(miden, contract, options);
}

export function readUntyped(
  miden: Miden,
  contract: Contract,
  options: ContractAccess & { accountId: AccountRef },
): Promise<unknown> {
  return act(miden, async (backend) => {
    requireOptions(options);
    const accountId = backend.accountId(options.accountId, "accountId");
    if (options.slot !== undefined) {
      const { name, value } = slotOf(contract, options.slot);
      const word = await readStorage(miden, {
        accountId,
        slot: name,
        key: encodeKey(contract, options, backend.miden.identity.prefix),
      });
      return decodeStack([value], word.reverse())[0];
    }
    const { script, codecs } = await callScript(backend, contract, options);
    await trackAccount(backend, accountId, "accountId");
    const stack = await runView(backend, accountId, script, options);
    const { returns } = procedureOf(contract, options.procedure ?? "");
    if (returns === undefined) return null;
    return typeof returns === "string"
      ? decodeStack([returns], stack, codecs)[0]
      : decodeStack(returns, stack, codecs);
  });
}

/** Calls a procedure in a transaction of the contract's own account. */
export function writeContract<C extends Contract, Name extends ProcedureName<C>>(
  miden: Miden,
  contract: C,
  options: WriteContractOptions<C, Name>,
): Promise<TransactionResult> {
  return perform(miden, "writeContract", options, async (backend, call) => {
    requireOptions(options);
    const accountId = backend.accountId(options.accountId, "accountId");
    const access = options as ContractAccess;
    const args = encodeArgs(contract, access, backend.miden.identity.prefix);
    if (!backend.changes.snapshot.accounts.has(accountId)) {
      call.letPass();
      await trackAccount(backend, accountId, "accountId");
    }
    return transact(call, accountId, options, {
      field: "accountId",
      relay: "payments",
      terms: ["write", accountId, contract.namespace, access.procedure, args],
      build: () => ({
        request: async (expiresIn) =>
          scriptRequest(
            backend,
            (await callScript(backend, contract, access, expiresIn)).script,
            options.foreignAccounts,
          ),
        allowed: ANYTHING,
      }),
    });
  });
}
