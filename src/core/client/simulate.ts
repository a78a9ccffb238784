import type { AccountRef, Execution, TransactionSummary } from "../../driver";
import { formats } from "../../drivers";
import type { Proposal, Simulation } from "../../values/effects";
import { failure } from "../../values/errors";
import { AccountCache } from "../accounts/read";
import { atRecentBlock } from "../accounts/track";
import { quoteFee } from "../payments/fees";
import { act, requireOptions } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { keyHolder } from "../signers/signer";
import { buildRequest, refuseAnchor, type RequestInput } from "./custom";

/** The account and request to simulate. */
export interface SimulateOptions {
  /** The account that would run the transaction. */
  accountId: AccountRef;
  /** The SDK's `TransactionRequest`, or a function that builds one with the client. */
  request: RequestInput;
  /**
   * Uses the state of the last sync, instead of syncing first.
   * @defaultValue `false`
   */
  skipSync?: boolean;
}

function propose(backend: Backend, execution: Execution): Promise<Proposal> {
  return atRecentBlock(backend, () => backend.lock("store", () => backend.executor.simulate(execution)));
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
      const { simulation } = await propose(backend, { accountId, request, external });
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

/** The account and request whose summary is wanted. */
export type PreviewOptions = Pick<SimulateOptions, "accountId" | "request">;

/** The summary that an account would be asked to sign, at the store's block. No proof, no prompt, no change. */
export function preview(miden: Miden, options: PreviewOptions): Promise<TransactionSummary> {
  const work = async (backend: Backend): Promise<TransactionSummary> => {
    requireOptions(options);
    refuseAnchor(options);
    const accountId = backend.accountId(options.accountId, "accountId");
    await backend.part(AccountCache).require(accountId, "accountId");
    const request = await buildRequest(backend, options.request);
    const { summary } = await propose(backend, { accountId, request, external: true });
    if (summary) return formats().toObject("summary", summary);
    throw failure(
      "TRANSACTION_ALREADY_AUTHORIZED",
      "The transaction needs no signature, so it has no summary. Execute it.",
    );
  };
  return act(miden, work, "EXECUTION_FAILED");
}
