export * from "./shared";
export { createFaucet, createWallet } from "./accounts/create";
export { getAccount, getAccounts, getBalance } from "./accounts/queries";
export { askWallet } from "./accounts/wallet-reads";
export { exportAccount, importAccount } from "./backup/account-files";
export { exportStore } from "./backup/export-store";
export { importStore } from "./backup/import-store";
export { readContract, writeContract } from "./contracts/calls";
export { compileComponent, compileNoteScript, compileTxScript } from "./contracts/compile";
export { deployContract } from "./contracts/deploy";
export { executeProgram } from "./contracts/execute-program";
export { readStorage } from "./contracts/storage";
export { autoConsume, type AutoConsumeOptions } from "./transactions/auto-consume";
export { exportNote, importNote } from "./notes/files";
export { dismissNote, getOutbox, retryOutbox } from "./transactions/outbox";
export { rescanNotes } from "./notes/rescan";
export { getConsumableNotes, getNotes, waitForConsumableNotes } from "./notes/select";
export { addNoteTag, getNoteTags, removeNoteTag } from "./notes/tags";
export { runExclusive } from "./runtime/exclusive";
export type { Miden } from "./runtime/miden";
export { mine, resetSandbox } from "./runtime/sandbox";
export { initializeSession, resetSession, topUpSession } from "./sessions/flow";
export { getSession, type SessionOptions } from "./sessions/state";
export { sweepSession } from "./sessions/sweep";
export type { Signer } from "./runtime/signer";
export { consume } from "./transactions/consume";
export { executeTransaction } from "./client/custom";
export { getTransactions, waitForCommit } from "./transactions/history";
export { dismissInterrupted, getInterrupted } from "./transactions/interrupted";
export { mint } from "./transactions/mint";
export { send, sendMany } from "./transactions/send";
export { simulate } from "./client/simulate";
export { swap } from "./transactions/swap";

export { createMiden } from "./create";

export { createClaim, getClaims } from "./claims/create";
export { cancelClaim, claim, getClaim } from "./claims/redeem";
export { getActivity } from "./transactions/activity";
export { sendNote } from "./transactions/send-note";

export { batch } from "./transactions/batch";
export { internalTransfer, internalTransferChain } from "./transactions/internal-transfer";

export { getBackupStatus } from "./backup/status";
export {
  changeVaultPassword,
  getVault,
  lockVault,
  protectVault,
  removeVaultWay,
  unlockVault,
} from "./vault/vault";
