import { readAccountFile } from "../../sdk/account-files";
import { addAccount } from "../../sdk/accounts";
import {
  callAtOnce,
  callOnChain,
  callOnStore,
  callWithKeystore,
  listForeignAccounts,
  revive,
  sealWithTag,
  serialized,
  type ForeignAccountList,
  type RawMethod,
} from "../../sdk/raw-calls";
import { saveRecords } from "../../sdk/records";
import { createCodeBuilder } from "../../sdk/scripts";
import type { FeltArray, TransactionProver, TransactionScript, WebClient } from "../../sdk/types";
import { ignore } from "../../values/async";
import { badField, failure } from "../../values/errors";
import { doubt } from "../accounts/doubts";
import type { AccountRef } from "../accounts/read";
import type { ExecuteProgramOptions } from "../contracts/execute-program";
import { importNote } from "../notes/files";
import { Inbox } from "../notes/inbox";
import type { Backend } from "../runtime/backend";
import { IdleCheck } from "../runtime/idle";
import type { Provers } from "../runtime/prover-config";
import { withKeyHome } from "../signers/signer";
import { VaultKey } from "../signers/vault-key";
import { reconcile } from "../transactions/reconcile";
import { METHODS, type RuntimeMethod } from "./methods";
import { transactionMethods } from "./transaction-methods";

/** The SDK's `WebClient` interface, with the two methods that the SDK's 0.14 adds. */
export type MidenClient = WebClient & {
  /** The name of this client's IndexedDB database. */
  storeIdentifier(): string;
  /** The client itself, for code that reaches past the SDK's wrapper to its WASM client. */
  readonly wasmWebClient: MidenClient;
  /** A view call. The result is the 16-element stack, top first. */
  executeProgram(
    accountId: ExecuteProgramOptions["accountId"],
    script: TransactionScript,
    adviceInputs?: ExecuteProgramOptions["adviceInputs"],
    foreignAccounts?: ExecuteProgramOptions["foreignAccounts"] | ForeignAccountList,
  ): Promise<FeltArray>;
};

function callWithKeys(
  backend: Backend,
  name: RawMethod,
  args: unknown[],
  call: typeof callOnChain = callOnChain,
): Promise<unknown> {
  return withKeyHome(backend, { signer: false, vault: true }, (keystore) =>
    keystore ? callWithKeystore(backend.store, keystore, name, args) : call(backend.store, name, args),
  );
}

function runtimeMethods(backend: Backend): Pick<MidenClient, RuntimeMethod> & Partial<MidenClient> {
  const { miden, store } = backend;
  const { storeName } = miden.identity;
  const syncState: MidenClient["syncState"] = async () => {
    const { summary, followed } = await miden.syncLoop.sync();
    await followed;
    return revive.syncSummary(summary!);
  };

  const importing = <T>(account: AccountRef, work: () => Promise<T>): Promise<T> =>
    backend.write(async () => {
      const id = backend.accountId(account, "account");
      const outcome = await work();
      await saveRecords(store, [doubt(id)]);
      await reconcile(backend);
      return outcome;
    });

  return {
    ...transactionMethods(backend),
    storeIdentifier: () => storeName,
    createCodeBuilder: () => createCodeBuilder(store),
    defaultTransactionProver: () => revive.prover(miden.settings.provers.primary),
    usesMockChain: () => store.isSandbox,
    onStateChanged: (listener) =>
      miden.events.on("change", () => listener({ type: "stateChanged", storeName })),

    // The provider owns the client's life and its signer.
    terminate: ignore,
    free: ignore,
    setSignCb: () => {
      throw failure("UNSUPPORTED", "Provide the signer through SignerContext.");
    },

    async getSyncHeight() {
      await backend.part(IdleCheck).catchUp();
      return store.height();
    },
    syncState,
    syncStateImpl: syncState,
    syncStateWithTimeout: syncState,
    fetchPrivateNotes: miden.sync,
    fetchAllPrivateNotes: () => backend.part(Inbox).rewind().then(miden.sync),
    proveBlock: () => void backend.lock("store", () => store.engine.run("mine", 1)).catch(ignore),

    async sendPrivateNote(note) {
      const { transport } = store;
      if (!transport) throw failure("TRANSPORT_FAILED", "No noteTransportUrl is configured.");
      await backend.lock("delivery", () => transport.send(...sealWithTag(note)));
    },
    newAccount: (account, overwrite) => importing(account, () => addAccount(store, account, overwrite)),
    importAccountFile: (file) =>
      importing(readAccountFile(serialized(file)).id, () =>
        callWithKeys(backend, "importAccountFile", [file]),
      ),
    importNoteFile: async (file) => revive.noteId(await importNote(miden, serialized(file))),
    async exportStore() {
      if (await backend.part(VaultKey).require())
        throw badField("password", "a backup of a protected store needs one. Use useExportStore.");
      return callOnStore(store, "exportStore", []);
    },
    // These two load on demand, so that the client does not bring backups and contracts with it.
    forceImportStore: async (dump: string, name) =>
      (await import("../backup/import-store")).importStore(miden, dump, name),
    async executeProgram(accountId, script, adviceInputs, foreign) {
      const { executeProgram } = await import("../contracts/execute-program");
      const foreignAccounts = !foreign || Array.isArray(foreign) ? foreign : listForeignAccounts(foreign);
      const options = { accountId, script, adviceInputs, foreignAccounts, skipSync: true };
      return revive.felts((await executeProgram(miden, options)).stack);
    },
  };
}

class ClientHolder {
  readonly client: MidenClient;

  constructor(backend: Backend) {
    const { store } = backend;
    const passed: Record<string, (...args: unknown[]) => unknown> = {};
    for (const name of Object.keys(METHODS) as RawMethod[]) {
      const kind = METHODS[name];
      if (kind === "atOnce") passed[name] = (...args) => callAtOnce(store, name, args);
      if (kind === "read") passed[name] = (...args) => callOnStore(store, name, args);
      if (kind === "write") passed[name] = (...args) => backend.write(() => callOnChain(store, name, args));
      if (kind === "readsKeys") passed[name] = (...args) => callWithKeys(backend, name, args, callOnStore);
      if (kind === "writesKeys")
        passed[name] = (...args) => backend.write(() => callWithKeys(backend, name, args));
    }
    this.client = { ...passed, ...runtimeMethods(backend) } as MidenClient;
    Object.defineProperties(this.client, {
      wasmWebClient: { value: this.client },
      getWasmWebClient: { value: async () => this.client },
    });
  }
}

/** What apps get as `client`. Any method can be called at any time, and a write updates every hook. */
export function clientOf(backend: Backend): MidenClient {
  return backend.part(ClientHolder).client;
}

/** The configured prover as an SDK object. Null if none is configured. */
export function proverOf({
  primary,
  isConfigured,
}: Pick<Provers, "primary" | "isConfigured">): TransactionProver | null {
  return isConfigured ? revive.prover(primary) : null;
}
