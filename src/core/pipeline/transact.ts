import type { HexId } from "../../values/account-id";
import type { Call } from "./call";
import type { Plan, TransactionOptions, TransactionResult } from "./plan";

type Pipeline = Pick<typeof import("./pipeline"), "runPlan" | "inTurnOf" | "followStatus" | "warmUpProver">;

let loading: Promise<Pipeline> | undefined;

/** The pipeline cannot run before the SDK has loaded, so it loads beside it and not with the app. */
export function loadPipeline(): Promise<Pipeline> {
  return (loading ??= import("./pipeline").then(({ runPlan, inTurnOf, followStatus, warmUpProver }) => ({
    runPlan,
    inTurnOf,
    followStatus,
    warmUpProver,
  })));
}

/** Runs a plan as one step of a call. Calls take their turns in the order in which they were made. */
export async function transact(
  call: Call,
  accountId: HexId,
  options: TransactionOptions,
  plan: Plan,
): Promise<TransactionResult> {
  return (await loadPipeline()).runPlan(call, accountId, options, plan);
}
