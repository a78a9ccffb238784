import type { AccountRef, ScriptInputs, TransactionScript } from "../../driver";
import { loadCompiler } from "../../drivers/compiler";
import type { HexId } from "../../values/account-id";
import { abortable } from "../../values/async";
import { AccountCache } from "../accounts/read";
import { atRecentBlock, trackAccount } from "../accounts/track";
import { act, requireOptions } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { keyHolder } from "../signers/signer";
import { parseAdvice, parseForeignAccounts } from "./script-inputs";

/** A view call's account, script and inputs. */
export interface ExecuteProgramOptions extends ScriptInputs {
  /** The account that the script runs against. A public one that the store lacks is imported. */
  accountId: AccountRef;
  /** A script from `useCompile` or the client's `createCodeBuilder()`. It is compiled again from its source. */
  script: TransactionScript;
  /**
   * Uses the state of the last sync, instead of syncing first.
   * @defaultValue `false`
   */
  skipSync?: boolean;
  /** Stops the script, also while it runs. */
  signal?: AbortSignal;
}

/** What a view call leaves on the stack. */
export interface ExecuteProgramResult {
  /** The 16 elements that the script left, top first. */
  stack: bigint[];
}

export async function runView(
  backend: Backend,
  accountId: HexId,
  script: TransactionScript,
  inputs: ScriptInputs,
  signal?: AbortSignal,
): Promise<bigint[]> {
  const advice = parseAdvice(inputs.adviceInputs);
  const foreignAccounts = await parseForeignAccounts(backend, inputs.foreignAccounts);
  const holder = await keyHolder(backend, await backend.part(AccountCache).require(accountId, "accountId"));
  // It ends before authentication, so a key in the vault is not needed.
  const external = holder === "signer" || holder === "missing";
  const compiler = await loadCompiler(backend.store);
  const view = (): Promise<bigint[]> =>
    compiler.view(script, { accountId, external, foreignAccounts, advice, signal });
  return atRecentBlock(backend, () => backend.lock("store", view, { signal }));
}

/** A view call: no proof, no prompt, no change. A public account that the store lacks is imported. */
export function executeProgram(miden: Miden, options: ExecuteProgramOptions): Promise<ExecuteProgramResult> {
  return act(miden, async (backend) => {
    requireOptions(options);
    const accountId = backend.accountId(options.accountId, "accountId");
    await trackAccount(backend, accountId, "accountId");
    const { signal } = options;
    if (!options.skipSync) await abortable(miden.sync(), signal);
    return { stack: await runView(backend, accountId, options.script, options, signal) };
  });
}
