import type { AccountRef, ExpiringScript, ForeignAccountInput, Layout } from "../../driver";
import { protocol } from "../../drivers";
import { loadCompiler } from "../../drivers/compiler";
import { ANYTHING } from "../../values/effects";
import { badField } from "../../values/errors";
import type { WordValue } from "../../values/words";
import { trackAccount } from "../accounts/track";
import { encodeWord, parseValue } from "../notes/codecs";
import { perform } from "../pipeline/call";
import type { TransactionOptions, TransactionResult } from "../pipeline/plan";
import { transact } from "../pipeline/transact";
import { act, requireOptions } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { parseSource } from "./compile";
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
import { parseForeignAccounts } from "./script-inputs";
import { readStorage } from "./storage";

/** A call of one procedure. `Unknown` is what a hook takes for a value that the app does not have yet. */
export type ProcedureCall<C extends Contract, Name extends ProcedureName<C>, Unknown = never> = {
  /** Its name in the contract's definition. */
  procedure: Name;
  /** The other accounts that the procedure calls. */
  foreignAccounts?: (ForeignAccountInput<Unknown> | Unknown)[];
} & ProcedureArgs<C["procedures"][Name], Unknown>;

/** A read of one storage slot. */
export type SlotRead<C extends Contract, Name extends SlotName<C>, Unknown = never> = {
  /** Its name in the contract's definition. */
  slot: Name;
} & SlotKey<C["storage"][Name], Unknown>;

/** Which procedure of which contract a transaction calls. */
export type WriteContractOptions<C extends Contract, Name extends ProcedureName<C>> = ProcedureCall<C, Name> &
  TransactionOptions & {
    /** The contract's account. */
    accountId: AccountRef;
  };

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
  layout: Layout = "stack",
): bigint[] {
  const names = procedureOf(contract, procedure).args ?? [];
  if (args.length !== names.length)
    throw badField("args", `${procedure} takes ${names.length}, not ${args.length}.`);
  return protocol.encode(
    layout,
    names.map((name, index) => parseValue(name, args[index], `args[${index}]`, prefix)),
  );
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
): Promise<{ script: ExpiringScript; layout: Layout }> {
  const { procedure = "" } = call;
  // A name that the definition lacks is refused before any download.
  procedureOf(contract, procedure);
  const [compiler, source] = [
    await loadCompiler(backend.store),
    await parseSource(backend, sourceOfContract(contract)),
  ];
  const layout = compiler.layoutOf(source, procedure);
  const args = encodeArgs(contract, call, backend.prefix, layout);
  return { script: compiler.call(source, contract.namespace, procedure, args), layout };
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
        key: encodeKey(contract, options, backend.prefix),
      });
      return protocol.decode("slot", [value], word)[0];
    }
    const { script, layout } = await callScript(backend, contract, options);
    await trackAccount(backend, accountId, "accountId");
    const stack = await runView(backend, accountId, await script(null), options);
    const { returns } = procedureOf(contract, options.procedure ?? "");
    if (returns === undefined) return null;
    const values = protocol.decode(layout, [returns].flat(), stack);
    return typeof returns === "string" ? values[0] : values;
  });
}

/** Calls a procedure in a transaction of the contract's own account. */
export function writeContract<C extends Contract, Name extends ProcedureName<C>>(
  miden: Miden,
  contract: C,
  options: WriteContractOptions<C, Name>,
): Promise<TransactionResult> {
  return perform(miden, "writeContract", options, async (backend, call) => {
    const accountId = backend.accountId(options.accountId, "accountId");
    const access = options as ContractAccess;
    const args = encodeArgs(contract, access, backend.prefix);
    if (!backend.changes.snapshot.accounts.has(accountId)) {
      call.letPass();
      await trackAccount(backend, accountId, "accountId");
    }
    return transact(call, accountId, options, {
      field: "accountId",
      relay: "payments",
      terms: ["write", accountId, contract.namespace, access.procedure, args],
      build: async () => ({
        transaction: {
          script: (await callScript(backend, contract, access)).script,
          foreignAccounts: await parseForeignAccounts(backend, options.foreignAccounts),
        },
        allowed: ANYTHING,
      }),
    });
  });
}
