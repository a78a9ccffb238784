import type { RawClient } from "./load";

/**
 * How each of the SDK's client methods is served.
 * - `atOnce`: it returns without waiting, from a client that is never busy.
 * - `read`: it needs only the store, and takes no lock.
 * - `write`: it runs under the store lock, and every hook is updated afterwards.
 * - `readsKeys`, `writesKeys`: the same two, with the keys in the vault if there is one.
 * - `runtime`: it needs the journal, the workers, the signer or the transport, so `client.ts` implements it.
 * - `hidden`: it sets a client up, which is the provider's business.
 */
export const METHODS = {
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
} as const satisfies Record<
  RawMethod,
  "atOnce" | "read" | "write" | "readsKeys" | "writesKeys" | "runtime" | "hidden"
>;

/** The name of any method of the SDK's raw client. */
export type RawMethod = Exclude<keyof RawClient, symbol>;

export type RuntimeMethod = {
  [Name in RawMethod]: (typeof METHODS)[Name] extends "runtime" ? Name : never;
}[RawMethod];
