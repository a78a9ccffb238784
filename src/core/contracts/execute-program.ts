import { sourceOf } from "../../sdk/scripts";
import type { TransactionScript } from "../../sdk/types";
import type { HexId } from "../../values/account-id";
import { badField, failure, messageOf } from "../../values/errors";
import { viewProbe } from "../../values/masm/view";
import { toMidenError } from "../../values/wasm-errors";
import { dryRun } from "../accounts/dry-run";
import type { AccountRef } from "../accounts/read";
import { trackAccount } from "../accounts/track";
import { act, requireOptions } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import { IdleCheck } from "../runtime/idle";
import type { Miden } from "../runtime/miden";
import { parseAdvice, scriptRequest, type ScriptInputs } from "./script-request";

/** A view call's account, script and inputs. */
export interface ExecuteProgramOptions extends ScriptInputs {
  accountId: AccountRef;
  script: TransactionScript;
  skipSync?: boolean;
}

/** What a view call leaves on the stack. */
export interface ExecuteProgramResult {
  /** 16 elements, top first. */
  stack: bigint[];
}

export async function runView(
  backend: Backend,
  accountId: HexId,
  script: TransactionScript,
  inputs: ScriptInputs,
): Promise<bigint[]> {
  const source = sourceOf(script);
  if (!source) {
    const reason =
      "a view call needs the script's source. Compile it with useCompile or the client's createCodeBuilder().";
    throw badField("script", reason, "SCRIPT_SOURCE_UNKNOWN");
  }
  const advice = parseAdvice(inputs.adviceInputs);
  await backend.part(IdleCheck).catchUp();
  const probe = viewProbe(source.code, advice.stack);
  const request = await scriptRequest(backend, source.compile(probe.source), inputs.foreignAccounts, [
    ...advice.map,
    ...probe.advice,
  ]);
  try {
    await dryRun(backend, accountId, request, true);
  } catch (error) {
    const stack = probe.read(messageOf(error));
    if (stack) return stack;
    throw toMidenError(error, "EXECUTION_FAILED");
  }
  throw failure("EXECUTION_FAILED", "The script ended without reporting its stack.");
}

/** A view call: no proof, no prompt, no change. A public account that the store lacks is imported. */
export function executeProgram(miden: Miden, options: ExecuteProgramOptions): Promise<ExecuteProgramResult> {
  return act(miden, async (backend) => {
    requireOptions(options);
    const accountId = backend.accountId(options.accountId, "accountId");
    await trackAccount(backend, accountId, "accountId");
    if (!options.skipSync) await miden.sync();
    return { stack: await runView(backend, accountId, options.script, options) };
  });
}
