import { describeExecuted } from "../../sdk/executed";
import { sdk, type RawClient } from "../../sdk/load";
import { seal } from "../../sdk/network/transport";
import { toFelts } from "../../sdk/objects";
import { createCodeBuilder } from "../../sdk/scripts";
import { syncHeight } from "../../sdk/store/rows";
import { refuseTwinMaps } from "../../sdk/twin-maps";
import type * as Sdk from "../../sdk/types";
import { ignore } from "../../values/async";
import { failure } from "../../values/errors";
import type { ExecuteProgramOptions } from "../contracts/execute-program";
import { importNote } from "../notes/files";
import { commit } from "../transactions/commit";
import { execute } from "../transactions/execute";
import { transact } from "../transactions/pipeline";
import { prove } from "../transactions/provers";
import type { Backend } from "./backend";

/** The SDK's client, with the two methods that the SDK's 0.14 adds. */
export type MidenClient = Sdk.WebClient & {
  /** The name of this client's IndexedDB database. */
  storeIdentifier(): string;
  /** A view call. The result is the 16-element stack, top first. */
  executeProgram(
    accountId: ExecuteProgramOptions["accountId"],
    script: Sdk.TransactionScript,
    adviceInputs?: ExecuteProgramOptions["adviceInputs"],
    foreignAccounts?:
      ExecuteProgramOptions["foreignAccounts"] | { length(): number; get(index: number): Sdk.ForeignAccount },
  ): Promise<ReturnType<typeof toFelts>>;
};

const SYNCHRONOUS = /^new\w+TransactionRequest$|^setDebugMode$/;
const READS = /^(get|list|export)/;

/** Methods that must go through the runtime: for its journal, its workers, its signer or its transport. */
function runtimeMethods(backend: Backend): Partial<MidenClient> {
  const { miden, signal } = backend;
  const updates = new Map<string, Uint8Array>();
  const submitNew = async (
    account: Sdk.AccountId,
    request: Sdk.TransactionRequest,
    prover?: Sdk.TransactionProver,
  ): Promise<Sdk.TransactionId> => {
    const plan = {
      field: "accountId",
      build: () => request,
      relay: "none",
      prover: prover?.serialize(),
    } as const;
    const { transactionId } = await transact(
      backend,
      backend.accountId(account, "accountId"),
      { skipSync: true },
      plan,
    );
    return (await backend.transactions.read()).find(({ id }) => id === transactionId)!.record.id();
  };
  const syncState: MidenClient["syncState"] = async () =>
    sdk().SyncSummary.deserialize((await miden.syncLoop.sync()).summary!);

  return {
    storeIdentifier: () => miden.identity.storeName,
    createCodeBuilder: () => createCodeBuilder(backend.builder),
    defaultTransactionProver: () => sdk().TransactionProver.deserialize(miden.settings.provers.primary),
    usesMockChain: () => !!backend.connection.sandbox,
    onStateChanged: (listener) =>
      miden.events.on("change", () =>
        listener({ type: "stateChanged", storeName: miden.identity.storeName }),
      ),
    // The provider owns the client's life and its signer.
    terminate: ignore,
    free: ignore,
    setSignCb: () => {
      throw failure("UNSUPPORTED", "Provide the signer through SignerContext.");
    },

    getSyncHeight: () => backend.idle.catchUp().then(() => syncHeight(backend.db)),
    syncState,
    syncStateImpl: syncState,
    syncStateWithTimeout: syncState,
    fetchPrivateNotes: miden.sync,
    fetchAllPrivateNotes: () => backend.inbox.rewind().then(miden.sync),
    proveBlock: () => void backend.lock("store", () => backend.engine.run("mine", 1)).catch(ignore),
    async sendPrivateNote(note) {
      const { transport } = backend;
      if (!transport) throw failure("TRANSPORT_FAILED", "No noteTransportUrl is configured.");
      await backend.lock("delivery", () => transport.send(seal(note), note.metadata().tag().asU32()));
    },
    async newAccount(account, overwrite) {
      refuseTwinMaps(account, "account");
      await backend.write(() =>
        backend.connection.withChain((client) => client.newAccount(account, overwrite)),
      );
    },
    importNoteFile: async (file) => sdk().NoteId.fromHex(await importNote(miden, file.serialize())),
    forceImportStore: async (dump: string, storeName) =>
      (await import("../backup/import-store")).importStore(miden, dump, storeName),

    submitNewTransaction: submitNew,
    submitNewTransactionWithProver: submitNew,
    async executeTransaction(account, request) {
      const { result } = await execute(
        backend,
        backend.accountId(account, "accountId"),
        request.serialize(),
        signal,
        ignore,
      );
      return sdk().TransactionResult.deserialize(result);
    },
    proveTransaction: async (result, prover) =>
      sdk().ProvenTransaction.deserialize(
        await prove(backend, result.serialize(), signal, prover?.serialize()),
      ),
    /** Applies as well, since a sync between the two steps would lock a private account. */
    async submitProvenTransaction(proven, result) {
      const { height, update } = await commit(
        backend,
        describeExecuted(result.serialize()),
        proven.serialize(),
        [],
      );
      updates.set(result.id().toHex(), update);
      return height;
    },
    async applyTransaction(result) {
      const id = result.id().toHex();
      const update =
        updates.get(id) ??
        (await backend.write(() => backend.engine.run("apply", describeExecuted(result.serialize()))));
      updates.delete(id);
      return sdk().TransactionStoreUpdate.deserialize(update);
    },

    async executeProgram(accountId, script, adviceInputs, foreign) {
      const { executeProgram } = await import("../contracts/execute-program");
      const foreignAccounts =
        !foreign || Array.isArray(foreign)
          ? foreign
          : Array.from({ length: foreign.length() }, (_, index) => foreign.get(index)).map((account) => ({
              id: account.account_id(),
              storage: account.storage_slot_requirements(),
            }));
      return toFelts(
        (await executeProgram(miden, { accountId, script, adviceInputs, foreignAccounts, skipSync: true }))
          .stack,
      );
    },
  };
}

/** What apps get as `client`. Any method can be called at any time, and a write updates every hook. */
export function createClient(backend: Backend): MidenClient {
  const { builder, connection } = backend;
  const client: Record<string, unknown> = {};
  for (const name of Object.getOwnPropertyNames(Object.getPrototypeOf(builder))) {
    if (/^(constructor|__|create)/.test(name)) continue;
    client[name] = (...args: unknown[]): unknown => {
      const call = (raw: RawClient): Promise<unknown> => Reflect.apply(Reflect.get(raw, name), raw, args);
      if (SYNCHRONOUS.test(name)) return call(builder);
      if (READS.test(name)) return connection.withStore(call);
      return backend.write(() => connection.withChain(call));
    };
  }
  return Object.assign(client, runtimeMethods(backend)) as unknown as MidenClient;
}
