import type { AccountRef } from "../../driver";
import type { Simulation } from "../../values/effects";
import { AccountCache } from "../accounts/read";
import { quoteFee } from "../payments/fees";
import { act, requireOptions } from "../runtime/action";
import type { Miden } from "../runtime/miden";
import { keyHolder } from "../signers/signer";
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
      if (!options.skipSync) await miden.sync();
      const request = await buildRequest(backend, options.request);
      const state = await backend.part(AccountCache).require(accountId, "accountId");
      const external = !["store", "none"].includes(await keyHolder(backend, state));
      const { simulation } = await backend.lock("store", () =>
        backend.executor.simulate({ accountId, request, external }),
      );
      const fee = await quoteFee(
        backend,
        state,
        { request },
        simulation.inputNoteIds.length + simulation.outputNotes.length,
      );
      return { ...simulation, fee, feeAssetId: backend.chain.facts.fee.assetId };
    },
    "EXECUTION_FAILED",
  );
}
