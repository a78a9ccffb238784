import type { Executor } from "../../driver";
import type { Database } from "../../platform/database";
import { withScratchStore } from "../../platform/scratch";
import { write } from "../../platform/tables";
import { WorkerPool } from "../../platform/workers/pool";
import { abortable } from "../../values/async";
import { toHex } from "../../values/bytes";
import { failure } from "../../values/errors";
import { isCustom } from "../../values/provers";
import type { Context } from "./context";
import { createEngine, openClientIn } from "./engine/engine";
import { says } from "./errors";
import { describeExecuted, describeProof } from "./executed";
import { line } from "./line";
import { learnDefined } from "./masm/assertions";
import { proveWithCustom, serializeProver } from "./provers";
import { buildRequest, consumeRequest } from "./requests";
import { expectedNoteKeys } from "./tables/rows";

/** Anyone can send a note whose script never ends. */
export const SCRIPT_LIMIT_MS = 10_000;
const TRIALS_IDLE_MS = 30_000;

/** Executing may store an input note that the store did not have. The function that this gives takes those out again. */
async function markStoredNotes(db: Database, request: Uint8Array): Promise<() => Promise<void>> {
  const known = new Set(await expectedNoteKeys(db));
  return async () => {
    const unknown = (await expectedNoteKeys(db)).filter((id) => !known.has(id));
    // Others may have stored notes while a signer was thinking. A request lists the ids of its own.
    const added = unknown.filter((id) => toHex(request).includes(id.slice(2)));
    if (added.length > 0)
      await write(db, ["inputNotes"], (tx) =>
        Promise.all(added.map((id) => tx.objectStore("inputNotes").delete(id))),
      );
  };
}

export function createExecutor(store: Context): Executor & { stop(): void } {
  const { connection, db, engine, options } = store;
  const fee = { assetId: store.fee.assetId, least: store.fee.least };
  const limit = (isLimited?: boolean): number | undefined => (isLimited ? SCRIPT_LIMIT_MS : undefined);
  const skipsProofs = !!connection.sandbox && line().clients.skipsProofs;
  const provers = new WorkerPool(() => createEngine(connection));
  // On the store itself, a script that never ends would keep the SDK's last read open, and with it every write waiting.
  const trials = createEngine(connection);
  let trialsTimer: ReturnType<typeof setTimeout> | undefined;
  const stop = (): void => {
    provers.stop();
    clearTimeout(trialsTimer);
    trials.stop();
  };
  options.signal.addEventListener("abort", stop);

  function fail(error: unknown): never {
    learnDefined();
    // Where the fee is a note, it leaves the vault like any payment, and fails like one.
    if (fee.least === 0n || line().transactions.feeIn || !says(error, "lowBalance")) throw error;
    const message = `The account cannot pay for this transaction and its fee, which is at least ${fee.least} of ${fee.assetId}.`;
    throw failure("INSUFFICIENT_BALANCE", message, error);
  }

  return {
    stop,
    build: (transaction, expiresIn) => buildRequest(store, transaction, expiresIn),
    async execute(execution, keystore) {
      const abandon = await markStoredNotes(db, execution.request);
      try {
        const { result, ...outcome } = await engine.run(
          "execute",
          { ...execution, fee },
          keystore,
          limit(execution.isLimited),
        );
        return { ...outcome, executed: describeExecuted(result, fee), abandon };
      } catch (error) {
        await abandon();
        return fail(error);
      }
    },
    async simulate(execution, signal) {
      const abandon = await markStoredNotes(db, execution.request);
      return engine
        .run("simulate", { ...execution, fee }, undefined, SCRIPT_LIMIT_MS, signal)
        .catch(fail)
        .finally(abandon);
    },
    async onCopy(accountId, work) {
      const copy = await options.lock("store", async () => {
        const { readHead, readState, copyAccount } = line().tables;
        const head = await readHead(db, accountId);
        return copyAccount(db, head && (await readState(db, accountId, head.accountCommitment)));
      });
      const inCopy = (storeName: string): ReturnType<typeof work> =>
        work((notes) => {
          const execution = { storeName, accountId, request: consumeRequest(notes), external: true, fee };
          return trials.run("trial", execution, undefined, SCRIPT_LIMIT_MS);
        });
      clearTimeout(trialsTimer);
      try {
        return await withScratchStore(db, copy, inCopy, db.name);
      } finally {
        if (options.signal.aborted) stop();
        else trialsTimer = setTimeout(() => trials.stop(), TRIALS_IDLE_MS);
      }
    },
    warmUp(prover, isOptional) {
      if (isCustom(prover)) return line().protocol.takesCustomProver ? prover.warmUp?.() : undefined;
      if (isOptional && skipsProofs) return;
      provers.warmUp((host) => {
        host.start();
        openClientIn(host);
      });
    },
    async prove({ result }, prover, signal, isOptional) {
      if (isCustom(prover))
        return describeProof(await proveWithCustom(store.builder, result, prover, signal));
      return describeProof(
        await (isOptional && skipsProofs
          ? abortable(engine.run("skipProof", result), signal)
          : provers.run((host) => host.run("prove", { result, prover: serializeProver(prover) }), signal)),
      );
    },
    apply: ({ result, footprint: { accountId } }, isLimited) =>
      engine.run("apply", { result, accountId }, undefined, limit(isLimited)),
  };
}
