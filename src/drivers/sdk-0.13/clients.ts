import type { NoteFile, WasmWebClient } from "@miden-sdk/miden-sdk";
import { assume } from "../common/internals/assume";
import type { Clients, Serving } from "../common/line";
import { sdk } from "../common/load";
import { remembering } from "../common/scripts";
import { sync } from "./engine/sync";
import { restorePeaks } from "./tables/peaks";

const METHODS = {
  newConsumeTransactionRequest: "atOnce",
  newMintTransactionRequest: "atOnce",
  newSendTransactionRequest: "atOnce",
  newSwapTransactionRequest: "atOnce",
  setDebugMode: "atOnce",
  exportAccountFile: "readsKeys",
  exportNoteFile: "read",
  exportStore: "runtime",
  getAccount: "read",
  getAccountAuthByPubKeyCommitment: "readsKeys",
  getAccounts: "read",
  getConsumableNotes: "read",
  getInputNote: "read",
  getInputNotes: "read",
  getOutputNote: "read",
  getOutputNotes: "read",
  getPublicKeyCommitmentsOfAccount: "read",
  getSetting: "read",
  getTransactions: "read",
  listSettingKeys: "read",
  listTags: "read",
  addAccountSecretKeyToWebStore: "writesKeys",
  addTag: "write",
  executeForSummary: "writesKeys",
  importAccountById: "write",
  importAccountFile: "runtime",
  importPublicAccountFromSeed: "writesKeys",
  insertAccountAddress: "write",
  newFaucet: "writesKeys",
  newWallet: "writesKeys",
  removeAccountAddress: "write",
  removeSetting: "write",
  removeTag: "write",
  serializeMockChain: "write",
  serializeMockNoteTransportNode: "write",
  setSetting: "write",
  applyTransaction: "runtime",
  createCodeBuilder: "runtime",
  executeTransaction: "runtime",
  fetchAllPrivateNotes: "runtime",
  fetchPrivateNotes: "runtime",
  forceImportStore: "runtime",
  free: "runtime",
  getSyncHeight: "runtime",
  importNoteFile: "runtime",
  newAccount: "runtime",
  proveBlock: "runtime",
  proveTransaction: "runtime",
  sendPrivateNote: "runtime",
  submitNewTransaction: "runtime",
  submitNewTransactionWithProver: "runtime",
  submitProvenTransaction: "runtime",
  syncStateImpl: "runtime",
  usesMockChain: "runtime",
  createClient: "hidden",
  createClientWithExternalKeystore: "hidden",
  createMockClient: "hidden",
} satisfies Record<Exclude<keyof WasmWebClient, symbol>, Serving>;

export const clients: Clients = {
  /** The SDK exports the raw class only through its wrapper, whose constructor starts a worker that dials a node. */
  create() {
    const construct: unknown = Reflect.get(sdk().WebClient.prototype, "getWasmWebClient");
    assume(typeof construct === "function", "WebClient has getWasmWebClient");
    return construct.call({}) as Promise<WasmWebClient>;
  },
  openWithKeystore: (client, place, callbacks) =>
    client.createClientWithExternalKeystore(...place, ...callbacks),
  sync,
  repair: restorePeaks,
  skipsProofs: false,
  blocksPerClient: Infinity,
  dump: (connection) => connection.withStore((client) => client.exportStore()),
  methods: METHODS,
  ownMethods: ({ builder }, host) => ({
    createCodeBuilder: () => remembering(builder.createCodeBuilder()),
    importNoteFile: async (file: NoteFile) => sdk().NoteId.fromHex(await host.importNote(file.serialize())),
  }),
};
