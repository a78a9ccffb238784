import type { Simulation } from "../../values/effects";
import { dryRun } from "../accounts/dry-run";
import { AccountCache, type AccountRef } from "../accounts/read";
import { act, requireOptions } from "../runtime/action";
import { IdleCheck } from "../runtime/idle";
import type { Miden } from "../runtime/miden";
import { quoteFee } from "../transactions/fees";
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
      const request = await buildRequest(backend, options.request);
      const simulation = await dryRun(backend, accountId, request);
      const state = await backend.part(AccountCache).require(accountId, "accountId");
      const fee = await quoteFee(
        backend,
        state,
        () => request,
        simulation.inputNoteIds.length + simulation.outputNotes.length,
      );
      return { ...simulation, fee, feeAssetId: backend.store.feeRate.assetId };
    },
    "EXECUTION_FAILED",
  );
}
