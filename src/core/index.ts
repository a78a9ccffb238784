export * from "./shared";
export { createFaucet, createWallet } from "./accounts/create";
export { getAccount, getAccounts, getBalance } from "./accounts/queries";
export { getAccountLabels, setAccountLabel } from "./accounts/labels";
export { getToken } from "./accounts/token";
export { getActiveAccount, selectAccount } from "./sessions/active-account";
export { askWallet } from "./wallet/reads";
export { exportAccount, importAccount } from "./backup/account-files";
export { exportStore } from "./backup/export-store";
export { importStore } from "./backup/import-store";
export { readContract, writeContract } from "./contracts/calls";
export { compileComponent, compileNoteScript, compileTxScript } from "./contracts/compile";
export { deployContract } from "./contracts/deploy";
export { executeProgram } from "./contracts/execute-program";
export { readStorage } from "./contracts/storage";
export { autoConsume, type AutoConsumeOptions } from "./payments/auto-consume";
export { exportNote, importNote } from "./notes/files";
export { dismissNote, getOutbox, retryOutbox } from "./journal/outbox";
export { rescanNotes } from "./notes/rescan";
export { getConsumableNotes, getNotes, waitForConsumableNotes } from "./notes/select";
export { addNoteTag, getNoteTags, removeNoteTag } from "./notes/tags";
export { runExclusive } from "./runtime/exclusive";
export type { Miden } from "./runtime/miden";
export { loseDevice, mine, resetSandbox } from "./runtime/sandbox";
export { initializeSession, resetSession, topUpSession } from "./sessions/flow";
export { getSession, type SessionOptions } from "./sessions/state";
export { sweepSession } from "./sessions/sweep";
export type { Signer } from "./runtime/signer";
export { consume } from "./payments/consume";
export { executeTransaction } from "./client/custom";
export { getTransactions, waitForCommit } from "./history/transactions";
export { dismissInterrupted, getInterrupted } from "./pipeline/interrupted";
export { mint } from "./payments/mint";
export { send, sendMany } from "./payments/send";
export { preview, simulate } from "./client/simulate";
export { swap } from "./payments/swap";

export { createMiden } from "./create";

export { createClaim, getClaims } from "./claims/create";
export { cancelClaim, claim, getClaim } from "./claims/redeem";
export { getActivity } from "./history/activity";
export { sendNote } from "./payments/send-note";

export { batch } from "./payments/batch";
export { internalTransfer, internalTransferChain } from "./payments/internal-transfer";

export { getBackupStatus } from "./backup/status";
export {
  changeVaultPassword,
  getVault,
  lockVault,
  protectVault,
  removeVaultWay,
  unlockVault,
} from "./vault/vault";
export { getNoteConsumability } from "./notes/consumability";
export { resendPrivateNotes } from "./journal/resend";
export { pswapCancel, pswapCancelByOrder, pswapConsume, pswapCreate } from "./orders/actions";
export { getPswapOrders } from "./orders/book";
export { getPswapLineages } from "./orders/lineages";
export { bridge } from "./network-notes/bridge";
export { createNetworkNote } from "./network-notes/create";
export { getNetworkNote } from "./network-notes/status";
export { createPaymentRequest, getPaymentRequests } from "./requests/create";
export { getPayable, pay } from "./requests/pay";
export { refund } from "./requests/refund";
export { getPaymentRequest } from "./requests/status";
export { getPayments } from "./history/payments";
export { exportPayments } from "./history/payments-csv";
export { ensureSecret, getSecret, removeSecret, setSecret } from "./vault/secrets";
export { createRecoveryPhrase, revealRecoveryPhrase } from "./recovery/phrase";
export { recoverFromPhrase } from "./recovery/recover";
export { getRecovery } from "./recovery/status";
