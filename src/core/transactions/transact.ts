import type { HexId } from "../../values/account-id";
import type { Call } from "./call";
import type { runPlan } from "./pipeline";
import type { Plan, TransactionOptions, TransactionResult } from "./plan";

let loading: Promise<typeof runPlan> | undefined;

/** The pipeline cannot run before the SDK has loaded, so it loads beside it and not with the app. */
export function loadPipeline(): Promise<typeof runPlan> {
  return (loading ??= import("./pipeline").then((pipeline) => pipeline.runPlan));
}

/** Runs a plan as one step of a call. Calls take their turns in the order in which they were made. */
export async function transact(
  call: Call,
  accountId: HexId,
  options: TransactionOptions,
  plan: Plan,
): Promise<TransactionResult> {
  return (await loadPipeline())(call, accountId, options, plan);
}
