import type { Account, Address, AuthSecretKey, NoteFile, WebClient } from "@miden-sdk/miden-sdk";
import { badField } from "../../values/errors";
import { parseAuthScheme } from "../../values/options";
import { parseDigest } from "../../values/words";
import type { Clients, Serving } from "../common/line";
import { sdk } from "../common/load";
import { loadWholeNote } from "../common/notes";
import { remembering } from "../common/scripts";
import { schemeOf } from "./accounts";
import { recordFilters } from "./filters";
import { sync } from "./sync";

const METHODS = {
  accountReader: "read",
  exportNoteFile: "read",
  feeAwareTransactionRequestBuilder: "read",
  feeFaucetId: "read",
  getAccount: "read",
  getAccountByKeyCommitment: "read",
  getAccountCode: "read",
  getAccountStorage: "read",
  getAccountVault: "read",
  getAccounts: "read",
  getConsumableNotes: "read",
  getInputNote: "read",
  getInputNotes: "read",
  getOutputNote: "read",
  getOutputNotes: "read",
  getPswapLineage: "read",
  getPswapLineages: "read",
  getPswapLineagesFor: "read",
  buildPswapCancelByOrder: "read",
  getPublicKeyCommitmentsOfAccount: "read",
  getSetting: "read",
  getTransactions: "read",
  listSettingKeys: "read",
  listTags: "read",
  newB2AggTransactionRequest: "read",
  newConsumeTransactionRequest: "read",
  newMintTransactionRequest: "read",
  newPswapCancelTransactionRequest: "read",
  newPswapConsumeTransactionRequest: "read",
  newPswapCreateTransactionRequest: "read",
  newSendTransactionRequest: "read",
  newSwapTransactionRequest: "read",
  withFeeAwareAuth: "read",
  exportAccountFile: "readsKeys",
  getAccountAuthByPubKeyCommitment: "readsKeys",
  addTag: "write",
  chainAnchorForRequest: "write",
  importAccountById: "write",
  insertAccountAddress: "write",
  isAccountAllowed: "write",
  isInvitationCodeValid: "write",
  registerAccount: "write",
  removeAccountAddress: "write",
  removeSetting: "write",
  removeTag: "write",
  serializeMockChain: "write",
  serializeMockNoteTransportNode: "write",
  setSetting: "write",
  addAccountSecretKeyToWebStore: "writesKeys",
  executeForSummary: "writesKeys",
  executeForSummaryAt: "writesKeys",
  importPublicAccountFromSeed: "writesKeys",
  newFaucet: "writesKeys",
  newWallet: "writesKeys",
  applyTransaction: "runtime",
  createCodeBuilder: "runtime",
  executeProgram: "runtime",
  executeTransaction: "runtime",
  fetchPrivateNotes: "runtime",
  free: "runtime",
  getSyncHeight: "runtime",
  importAccountFile: "runtime",
  importNoteFile: "runtime",
  newAccount: "runtime",
  newAccountWithSecretKey: "runtime",
  proveBlock: "runtime",
  proveTransaction: "runtime",
  sendPrivateNote: "runtime",
  sendPrivateOutputNote: "runtime",
  storeIdentifier: "runtime",
  submitNewTransaction: "runtime",
  submitNewTransactionWithProver: "runtime",
  submitProvenTransaction: "runtime",
  syncBeforeAccountCreation: "runtime",
  syncChainImpl: "runtime",
  syncNoteTransportImpl: "runtime",
  syncStateImpl: "runtime",
  usesMockChain: "runtime",
  executeTransactionAt: "refused",
  pruneAccountHistory: "refused",
  submitNewTransactionBatch: "refused",
  createClient: "hidden",
  createClientWithExternalKeystore: "hidden",
  createMockClient: "hidden",
  keystore: "hidden",
  lastAuthError: "hidden",
} satisfies Record<Exclude<keyof WebClient, symbol>, Serving>;

/** The SDK's wrapper takes a scheme by name too. */
function toScheme(scheme: string | number): number {
  return typeof scheme === "string" ? schemeOf(parseAuthScheme(scheme)) : scheme;
}

export const clients: Clients = {
  prepare: recordFilters,
  create: async () => new (sdk().WebClient)(),
  openWithKeystore: (client, place, callbacks) =>
    client.createClientWithExternalKeystore(...place, undefined, ...callbacks),
  sync,
  skipsProofs: true,
  // It keeps a copy of the whole chain for each block.
  blocksPerClient: 16,
  dump: ({ target }) => sdk().exportStore(target.storeName),
  methods: METHODS,
  ownMethods(store, host, methods) {
    const shared = methods as Record<keyof WebClient | "syncState", (...args: unknown[]) => Promise<unknown>>;
    return {
      createCodeBuilder: () => Promise.resolve(store.builder.createCodeBuilder()).then(remembering),
      importNoteFile: (file: NoteFile) => host.importNote(file.serialize()),
      // The last argument keeps the SDK from syncing by itself.
      newWallet: (mode: unknown, scheme: string, seed: unknown) =>
        shared.newWallet(mode, toScheme(scheme), seed, true),
      newFaucet: (...args: string[]) => shared.newFaucet(...args.slice(0, 6), toScheme(args[6]!), true),
      importPublicAccountFromSeed: (seed: unknown, scheme: string) =>
        shared.importPublicAccountFromSeed(seed, toScheme(scheme)),
      async newAccountWithSecretKey(account: Account, key: AuthSecretKey) {
        await shared.addAccountSecretKeyToWebStore(account.id(), key);
        await shared.newAccount(account, false);
      },
      async sendPrivateOutputNote(noteId: string, address: Address) {
        const note = await loadWholeNote(store, parseDigest(noteId, "noteId"), "sent");
        if (!note) throw badField("noteId", `this store has made no note ${noteId}.`, "NOTE_NOT_FOUND");
        await shared.sendPrivateNote(sdk().Note.deserialize(note.bytes), address);
      },
      syncChain: shared.syncState,
      syncChainImpl: shared.syncState,
      syncNoteTransport: shared.fetchPrivateNotes,
      syncNoteTransportImpl: shared.fetchPrivateNotes,
      syncBeforeAccountCreation: shared.fetchPrivateNotes,
    };
  },
};
