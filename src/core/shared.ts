/** What both `miden-hooks` and `miden-hooks/core` export. */
export { createNoteAttachment, readNoteAttachment, type NoteAttachmentData } from "../sdk/attachments";
export type { Simulation } from "../values/effects";
export type { Asset } from "../values/assets";
export type { TransactionStatus } from "../values/statuses";
export type {
  Account,
  AccountFile,
  AccountHeader,
  AccountId,
  AccountStorageMode,
  ConsumableNoteRecord,
  InputNoteRecord,
  Note,
  NoteType,
  TransactionFilter,
  TransactionId,
  TransactionRecord,
  TransactionRequest,
  WebClient,
} from "../sdk/types";
export {
  accountIdFromFelts,
  accountIdsEqual,
  accountIdToFelts,
  toBech32AccountId,
  toBech32AccountId as normalizeAccountId,
} from "../values/account-id";
export { formatAssetAmount, parseAssetAmount, type Amount } from "../values/amounts";
export { bigIntToBytes, bytesToBigInt, concatBytes } from "../values/bytes";
export { MidenError, type MidenErrorCode, type TransactionOutcome } from "../values/errors";
export { AuthScheme, DEFAULTS, type NoteVisibility, type StorageMode } from "../values/options";
export { wrapWasmError } from "../values/wasm-errors";
export { randomWord, type WordInput, type WordValue } from "../values/words";
export { hashWords } from "../sdk/hashing";
export type { AssetBalance, AssetMetadata } from "./accounts/assets";
export type { CreateFaucetOptions, CreateWalletOptions } from "./accounts/create";
export type { AccountRef } from "./accounts/read";
export type { ImportAccountOptions } from "./backup/account-files";
export {
  clearMidenStorage,
  createMidenStorage,
  migrateStorage,
  type MigrateStorageOptions,
} from "./backup/browser-storage";
export type { ExportStoreOptions } from "./backup/export-store";
export type { ImportStoreOptions, ImportStoreResult } from "./backup/import-store";
export { deleteSavedStore, listSavedStores, type SavedStore } from "../sdk/saved-stores";
export type {
  CompileComponentOptions,
  CompileNoteScriptOptions,
  CompileTxScriptOptions,
  ComponentPackage,
  PackageLibrary,
  ScriptLibrary,
  ScriptPackage,
  SlotData,
} from "./contracts/compile";
export { defineContract, type Contract } from "./contracts/define";
export type { DeployContractOptions, DeployContractResult } from "./contracts/deploy";
export type { FeeFunding } from "./contracts/funding";
export type { ExecuteProgramOptions, ExecuteProgramResult } from "./contracts/execute-program";
export type { ExportNoteOptions } from "./notes/files";
export type { WalletPrompt } from "./signers/wallet-jobs";
export type { NoteDelivery, OutboxEntry } from "./transactions/outbox";
export type { RescanOptions, RescanProgress } from "./notes/rescan";
export type { NotesFilter, WaitForNotesOptions } from "./notes/select";
export type { StreamedNote, TypedNote } from "./notes/stream";
export { formatNoteSummary, getNoteSummary, type NoteAsset, type NoteSummary } from "./notes/summary";
export type { MidenClient } from "./client/client";
export type { MidenConfig, RpcUrlConfig, TokenInfo } from "./runtime/config";
export type { MidenEvents } from "./runtime/events";
export type { SyncState } from "./runtime/sync-loop";
export type { SessionAccountStep } from "./sessions/state";
export type { SweepOptions, SweepResult } from "./sessions/sweep";
export type {
  SignCallback,
  SignerAccountConfig,
  SignerAccountType,
  SignerExecution,
  SignerStatus,
  WalletExecutor,
  WalletNote,
  WalletOrder,
} from "./runtime/signer";
export type { WalletAdapter } from "./signers/wallet-adapter";
export { waitForWalletDetection, type WalletAdapterLike } from "./signers/wallet-detection";
export type { ConsumeOptions } from "./transactions/consume";
export type { ExecuteTransactionOptions } from "./client/custom";
export type { AssetLimit } from "./transactions/guard";
export type { WaitForCommitOptions } from "./transactions/history";
export type { InterruptedCall } from "./transactions/interrupted";
export type { MintOptions } from "./transactions/mint";
export type { TransactionOptions, TransactionResult, TransactionStage, WaitingOn } from "./transactions/plan";
export type { ProverConfig, ProverTarget, ProverUrls } from "./runtime/prover-config";
export type {
  MultiSendOptions,
  MultiSendRecipient,
  PaymentOptions,
  SendOptions,
  SendResult,
} from "./transactions/send";
export type { SimulateOptions } from "./client/simulate";
export type { SwapOptions, SwapResult } from "./transactions/swap";

export type { CreateClaimOptions, CreateClaimResult, OwnClaim } from "./claims/create";
export type { ClaimInfo, ClaimOptions } from "./claims/redeem";
export type { ClaimStatus } from "./claims/status";
export { defineNote } from "./contracts/define-note";
export type { PackageInput } from "./contracts/packages";
export type { NoteDefinition } from "./notes/typed";
export type { ActivityEntry, ActivityOptions, ActivityPage } from "./transactions/activity";
export type { ActivityKind } from "./transactions/activity-records";
export type { ExpectedNote, NoteToConsume, NoteWithArgs } from "./transactions/inputs";
export type { NoteToSend, SendNoteOptions } from "./transactions/send-note";

export type { BatchNote, BatchOptions } from "./transactions/batch";
export type {
  InternalTransferChainOptions,
  InternalTransferOptions,
  InternalTransferResult,
} from "./transactions/internal-transfer";

export type { BackupStatus } from "./backup/status";
export type { ProtectOptions, UnlockOptions, VaultStatus, VaultWay } from "./vault/vault";
