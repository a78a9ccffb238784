import type { ClientHost, MidenClient } from "../../driver";
import { formats } from "../../drivers";
import { ANYTHING } from "../../values/effects";
import { perform } from "../pipeline/call";
import type { Built, Plan } from "../pipeline/plan";
import { loadPipeline, transact } from "../pipeline/transact";
import type { Backend } from "../runtime/backend";

type Steps = typeof import("./steps");

/** Most of the host's work loads on demand, so that `useMiden` brings no pipeline, backups or contracts with it. */
function hostFor(backend: Backend): ClientHost {
  const { miden } = backend;
  const steps = (): Promise<Steps> => import("./steps");
  return {
    prover: () => miden.settings.provers.primary,
    onChange: (listener) => miden.events.on("change", listener),
    accountId: (reference, field) => backend.accountId(reference, field),
    lock: (name, work) => backend.lock(name, work),
    write: (work, imported) =>
      backend.write(async () => {
        const outcome = await work();
        if (imported) await (await steps()).reconcileImported(backend, imported);
        return outcome;
      }),
    withKeys: async (work) => (await steps()).withVaultKeys(backend, work),
    async sync(refetch) {
      if (refetch) await (await steps()).rewindInbox(backend);
      const { summary, followed } = await miden.syncLoop.sync();
      await followed;
      return summary;
    },
    importNote: async (file) => (await import("../notes/files")).importNote(miden, file),
    importStore: async (dump, name) =>
      (await import("../backup/import-store")).importStore(miden, dump, name),
    async view(accountId, script, inputs) {
      const { executeProgram } = await import("../contracts/execute-program");
      return (await executeProgram(miden, { accountId, script, ...inputs, skipSync: true })).stack;
    },
    async transact(account, request, prover) {
      const build = (): Built => ({
        transaction: { request: formats().toPlain("request", request) },
        allowed: ANYTHING,
      });
      const plan: Plan = { field: "accountId", build, relay: "none", terms: null, prover };
      const { transactionId } = await perform(miden, "executeTransaction", {}, (_backend, call) =>
        transact(call, backend.accountId(account, "accountId"), { skipSync: true }, plan),
      );
      return transactionId;
    },
    execute: async (account, request) => (await steps()).executeOnly(backend, account, request),
    prove: async (executed, prover) => (await steps()).proveOnly(backend, executed, prover),
    submit: (read) =>
      perform(miden, null, {}, async (_backend, call) => {
        call.letPass();
        const proven = read();
        return (await steps()).submitProven(call, ...proven);
      }),
    inTurn: async (accountId, work) =>
      (await loadPipeline()).inTurnOf(backend, accountId, backend.signal, work),
  };
}

class ClientPart {
  readonly client: MidenClient;

  constructor(backend: Backend) {
    this.client = backend.store.createClient(hostFor(backend));
  }
}

/** What apps get as `client`. Any method can be called at any time, and a write updates every hook. */
export function clientOf(backend: Backend): MidenClient {
  return backend.part(ClientPart).client;
}
