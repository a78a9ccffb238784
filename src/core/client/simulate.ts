import type { Simulation } from "../../values/effects";
import { dryRun } from "../accounts/dry-run";
import type { AccountRef } from "../accounts/read";
import { act, requireOptions } from "../runtime/action";
import { IdleCheck } from "../runtime/idle";
import type { Miden } from "../runtime/miden";
import { buildRequest, type RequestInput } from "./custom";

/** The account and request to simulate. */
export interface SimulateOptions {
  accountId: AccountRef;
  request: RequestInput;
  skipSync?: boolean;
}

/** What a transaction would do. No proof, no prompt, no change. */
export function simulate(miden: Miden, options: SimulateOptions): Promise<Simulation> {
  return act(
    miden,
    async (backend) => {
      requireOptions(options);
      const accountId = backend.accountId(options.accountId, "accountId");
      await (options.skipSync ? backend.part(IdleCheck).catchUp() : miden.sync());
      return dryRun(backend, accountId, await buildRequest(backend, options.request));
    },
    "EXECUTION_FAILED",
  );
}
