import { replayUpdate } from "../../sdk/account-states";
import { describeExecuted } from "../../sdk/executed";
import { revive, serialized } from "../../sdk/raw-calls";
import { serializeRequest } from "../../sdk/requests";
import type {
  AccountId,
  TransactionId,
  TransactionProver,
  TransactionRequest,
  WebClient,
} from "../../sdk/types";
import { ignore } from "../../values/async";
import { ANYTHING } from "../../values/effects";
import type { Backend } from "../runtime/backend";
import { perform } from "../transactions/call";
import { commit, resubmit } from "../transactions/commit";
import { execute } from "../transactions/execute";
import { Guard } from "../transactions/guard";
import { inTurnOf } from "../transactions/pipeline";
import { prove } from "../transactions/provers";
import { transact } from "../transactions/transact";
import { awaitUndecided } from "../transactions/verdict";

type TransactionMethods = Pick<
  WebClient,
  | "submitNewTransaction"
  | "submitNewTransactionWithProver"
  | "executeTransaction"
  | "proveTransaction"
  | "submitProvenTransaction"
  | "applyTransaction"
>;

/** The SDK's steps of a transaction, each on the pipeline's step and under its locks. */
export function transactionMethods(backend: Backend): TransactionMethods {
  const { signal } = backend;
  /** What submitting has applied already, by transaction id. */
  const updates = new Map<string, Uint8Array>();

  async function submitNew(
    account: AccountId,
    request: TransactionRequest,
    prover?: TransactionProver,
  ): Promise<TransactionId> {
    const { transactionId } = await perform(backend.miden, "executeTransaction", null, (_backend, call) =>
      transact(
        call,
        backend.accountId(account, "accountId"),
        { skipSync: true },
        {
          field: "accountId",
          build: () => ({ request: serializeRequest(request), allowed: ANYTHING }),
          relay: "none",
          terms: null,
          prover: prover && serialized(prover),
        },
      ),
    );
    return revive.transactionId(transactionId);
  }

  return {
    submitNewTransaction: submitNew,
    submitNewTransactionWithProver: submitNew,
    async executeTransaction(account, request) {
      const accountId = backend.accountId(account, "accountId");
      return revive.result(
        (
          await execute(
            backend,
            accountId,
            serializeRequest(request),
            new Guard({ allowed: ANYTHING }),
            signal,
            ignore,
          )
        ).result,
      );
    },
    proveTransaction: async (result, prover) =>
      revive.proof(await prove(backend, serialized(result), signal, prover ? serialized(prover) : undefined)),
    /** Applies as well, since a sync between the two steps would lock a private account. */
    submitProvenTransaction: (proven, result) =>
      perform(backend.miden, null, null, async (_backend, call) => {
        call.letPass();
        const executed = describeExecuted(serialized(result));
        const submission = { executed, proof: serialized(proven), deliveries: [] };
        // The same proof may have been submitted before.
        call.isUndecided = true;
        return inTurnOf(backend, executed.accountId, signal, async () => {
          const earlier = await resubmit(backend, submission).finally(() => (call.isUndecided = false));
          if (earlier !== null) return earlier;
          await awaitUndecided(backend, executed.accountId, signal);
          const { height, update } = await commit(backend, submission);
          updates.set(executed.footprint.transactionId, update);
          return height;
        });
      }),
    async applyTransaction(result) {
      const executed = describeExecuted(serialized(result));
      const id = executed.footprint.transactionId;
      const { store } = backend;
      const apply = async (): Promise<Uint8Array> =>
        ((await store.transactionStatus(id)) ?? "discarded") === "discarded"
          ? store.engine.run("apply", executed)
          : replayUpdate(store, executed);
      const update =
        updates.get(id) ?? (await inTurnOf(backend, executed.accountId, signal, () => backend.write(apply)));
      updates.delete(id);
      return revive.update(update);
    },
  };
}
