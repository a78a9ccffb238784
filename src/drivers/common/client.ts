/** The `WebClient` look-alike. It takes and gives the SDK's objects, and does its work through the host. */
import type {
  Account,
  AccountFile,
  AccountId,
  Note,
  TransactionId,
  TransactionProver,
  TransactionRequest,
} from "@miden-sdk/miden-sdk";
import type { ClientHost, Executed, Keystore, MidenClient, Store, ViewCall } from "../../driver";
import { ignore } from "../../values/async";
import { badField, failure } from "../../values/errors";
import { readAccountFile } from "./account-files";
import { replayUpdate } from "./account-states";
import type { Context } from "./context";
import { describeExecuted, describeProof } from "./executed";
import { formats } from "./formats";
import { assume } from "./internals/assume";
import { line, type Methods } from "./line";
import { sdk, type RawClient } from "./load";
import { toFelts } from "./objects";
import { describeProver } from "./provers";

function invoke(client: RawClient, method: string, args: unknown[]): Promise<unknown> {
  return Reflect.apply(Reflect.get(client, method), client, args) as Promise<unknown>;
}

/** The SDK's steps of a transaction, each on the pipeline's step and under its locks. */
function transactionMethods(
  store: Store & Context,
  host: ClientHost,
): Pick<
  RawClient,
  | "submitNewTransaction"
  | "submitNewTransactionWithProver"
  | `${"execute" | "prove" | "submitProven" | "apply"}Transaction`
> {
  const { ProvenTransaction, TransactionResult, TransactionStoreUpdate } = sdk();
  /** What submitting has applied already, by transaction id. */
  const updates = new Map<string, Uint8Array | undefined>();
  async function submitNew(
    account: AccountId,
    request: TransactionRequest,
    prover?: TransactionProver,
  ): Promise<TransactionId> {
    const id = line().transactions.idOf(
      await host.transact(account, request, prover && describeProver(prover)),
    );
    assume(id, "a TransactionId is a word in memory");
    return id;
  }
  return {
    submitNewTransaction: submitNew,
    submitNewTransactionWithProver: submitNew,
    executeTransaction: async (account, request) =>
      TransactionResult.deserialize((await host.execute(account, request)).result),
    async proveTransaction(result, prover) {
      const proof = await host.prove(
        describeExecuted(result.serialize(), store.fee),
        prover ? describeProver(prover) : undefined,
      );
      return ProvenTransaction.deserialize(proof.bytes);
    },
    async submitProvenTransaction(proven, result) {
      let executed!: Executed;
      const { height, update } = await host.submit(() => [
        (executed = describeExecuted(result.serialize(), store.fee)),
        describeProof(proven.serialize()),
      ]);
      if (update) updates.set(executed.footprint.transactionId, update);
      return height;
    },
    async applyTransaction(result) {
      const executed = describeExecuted(result.serialize(), store.fee);
      const id = executed.footprint.transactionId;
      const apply = async (): Promise<Uint8Array> =>
        ((await store.ledger.transaction(id))?.status ?? "discarded") === "discarded"
          ? store.executor.apply(executed)
          : replayUpdate(store, executed);
      const update =
        updates.get(id) ?? (await host.inTurn(executed.footprint.accountId, () => host.write(apply)));
      updates.delete(id);
      return TransactionStoreUpdate.deserialize(update);
    },
  };
}

export function createClient(store: Store & Context, host: ClientHost): MidenClient {
  const { connection, builder, chain } = store;
  const { storeName } = connection.target;
  const call = (
    on: "withStore" | "withChain",
    name: string,
    args: unknown[],
    keystore?: Keystore,
  ): Promise<unknown> => {
    const work = (raw: RawClient): Promise<unknown> => invoke(raw, name, args);
    return keystore ? connection.withKeystore(keystore, work) : connection[on](work);
  };
  const callWithKeys = (on: "withStore" | "withChain", name: string, args: unknown[]): Promise<unknown> =>
    host.withKeys((keystore) => call(on, name, args, keystore));

  const passed: Record<string, (...args: unknown[]) => unknown> = {};
  for (const [name, kind] of Object.entries(line().clients.methods)) {
    if (kind === "refused")
      passed[name] = async () => {
        throw failure("UNSUPPORTED", `${name} would go around the journal that keeps funds safe.`);
      };
    if (kind === "atOnce") passed[name] = (...args) => invoke(builder, name, args);
    if (kind === "read") passed[name] = (...args) => call("withStore", name, args);
    if (kind === "write") passed[name] = (...args) => host.write(() => call("withChain", name, args));
    if (kind === "readsKeys") passed[name] = (...args) => callWithKeys("withStore", name, args);
    if (kind === "writesKeys")
      passed[name] = (...args) => host.write(() => callWithKeys("withChain", name, args));
  }

  const syncState = async (): Promise<unknown> => sdk().SyncSummary.deserialize(await host.sync());
  const own = {
    ...transactionMethods(store, host),
    storeIdentifier: () => storeName,
    defaultTransactionProver: () => formats.toObject("prover", host.prover()),
    usesMockChain: () => !!connection.sandbox,
    onStateChanged: (listener: (event: object) => void) =>
      host.onChange(() => listener({ type: "stateChanged", storeName })),
    // The provider owns the client's life and its signer.
    terminate: ignore,
    free: ignore,
    setSignCb: () => {
      throw failure("UNSUPPORTED", "Provide the signer through SignerContext.");
    },
    getSyncHeight: () => store.ledger.height(),
    syncState,
    syncStateImpl: syncState,
    syncStateWithTimeout: syncState,
    fetchPrivateNotes: () => host.sync().then(ignore),
    fetchAllPrivateNotes: () => host.sync(true).then(ignore),
    proveBlock: () => host.lock("store", async () => chain.mine?.(1)).catch(ignore),
    async sendPrivateNote(note: Note) {
      const { transport } = chain;
      if (!transport) throw failure("TRANSPORT_FAILED", "No noteTransportUrl is configured.");
      await host.lock("delivery", () =>
        transport.send(line().notes.seal(note), note.metadata().tag().asU32()),
      );
    },
    async newAccount(account: Account, overwrite: boolean) {
      const id = host.accountId(account, "account");
      line().accounts.twinMaps?.refuse(account, "account");
      await host.write(() => connection.withChain((raw) => line().accounts.add(raw, account, overwrite)), id);
    },
    importAccountFile: (file: AccountFile) =>
      host.write(
        () => callWithKeys("withChain", "importAccountFile", [file]),
        readAccountFile(file.serialize()).id,
      ),
    exportStore: () =>
      host.withKeys((keystore) => {
        if (keystore)
          throw badField("password", "a backup of a protected store needs one. Use useExportStore.");
        return line().clients.dump(connection);
      }),
    forceImportStore: (dump: string, name: string) => host.importStore(dump, name),
    async executeProgram(...[accountId, script, adviceInputs, foreign]: Parameters<ViewCall>) {
      const foreignAccounts =
        !foreign || Array.isArray(foreign)
          ? foreign
          : Array.from({ length: foreign.length() }, (_, index) => foreign.get(index))
              .map(line().transactions.foreignParts)
              .map(([id, storage]) => ({ id, storage }));
      return toFelts(await host.view(accountId, script, { adviceInputs, foreignAccounts }));
    },
  };
  const shared: Methods = { ...passed, ...own };
  const client = { ...shared, ...line().clients.ownMethods(store, host, shared) } as unknown as MidenClient;
  return Object.defineProperties(client, {
    wasmWebClient: { value: client },
    getWasmWebClient: { value: async () => client },
  });
}
