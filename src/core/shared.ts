// What both `miden-hooks` and `miden-hooks/core` export.
export { createNoteAttachment, readNoteAttachment } from "./notes/attachments";
export { type NoteAttachmentData } from "../driver";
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
  TransactionSummary,
  WebClient,
} from "../driver";
export {
  accountIdFromFelts,
  accountIdsEqual,
  accountIdToFelts,
  accountTag,
  toBech32AccountId,
  toBech32AccountId as normalizeAccountId,
} from "./runtime/ids";
export { formatAssetAmount, parseAssetAmount, type Amount } from "../values/amounts";
export { bigIntToBytes, bytesToBigInt, concatBytes } from "../values/bytes";
export { MidenError, type HookError, type MidenErrorCode, type TransactionOutcome } from "../values/errors";
export { AuthScheme, DEFAULTS, type NoteVisibility, type StorageMode } from "../values/options";
export { wrapWasmError } from "./runtime/errors";
export { randomWord, type WordInput, type WordValue } from "../values/words";
export { hashWords, paymentScriptRoot } from "./notes/hashing";
export type { AssetBalance, AssetMetadata } from "./accounts/assets";
export type { Token } from "./accounts/token";
export type { ActiveAccount } from "./sessions/active-account";
export type { CreateFaucetOptions, CreateWalletOptions } from "./accounts/create";
export type { AccountRef } from "../driver";
export type { ImportAccountOptions } from "./backup/account-files";
export {
  clearMidenStorage,
  createMidenStorage,
  migrateStorage,
  type MigrateStorageOptions,
} from "./backup/browser-storage";
export type { ExportStoreOptions } from "./backup/export-store";
export type { ImportStoreOptions, ImportStoreResult } from "./backup/import-store";
export { deleteSavedStore, listSavedStores, type SavedStore } from "../platform/saved-stores";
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
export type { WalletPrompt } from "./wallet/jobs";
export type { NoteDelivery, OutboxEntry } from "./journal/outbox";
export type { RescanOptions, RescanProgress } from "./notes/rescan";
export type { NotesFilter, WaitForNotesOptions } from "./notes/select";
export type { StreamedNote, TypedNote } from "./notes/stream";
export { formatNoteSummary, getNoteSummary, type NoteAsset, type NoteSummary } from "./notes/summary";
export type { MidenClient } from "../driver";
export type { MidenConfig, RpcUrlConfig, TokenInfo } from "./runtime/config";
export type { MidenEvents } from "./runtime/events";
export type { SyncState } from "./runtime/sync-loop";
export type { SessionAccountStep } from "./sessions/state";
export type { OutstandingNote } from "./sessions/stakes";
export type { SweepOptions, SweepResult } from "./sessions/sweep";
export type {
  SignCallback,
  SignerAccountConfig,
  SignerExecution,
  SignerStatus,
  WalletExecutor,
  WalletNote,
  WalletOrder,
} from "./runtime/signer";
export type { SignerAccountType } from "../values/options";
export type { WalletAdapter } from "./wallet/adapter";
export { waitForWalletDetection, type WalletAdapterLike } from "./wallet/detection";
export type { ConsumeOptions } from "./payments/consume";
export type { ExecuteTransactionOptions } from "./client/custom";
export type { AssetLimit } from "./pipeline/guard";
export type { WaitForCommitOptions } from "./history/transactions";
export type { InterruptedCall } from "./pipeline/interrupted";
export type { MintOptions } from "./payments/mint";
export type { TransactionOptions, TransactionResult, TransactionStage, WaitingOn } from "./pipeline/plan";
export type { CustomProver } from "../driver";
export type { ProverConfig, ProverTarget, ProverUrls } from "./runtime/prover-config";
export type {
  MultiSendOptions,
  MultiSendRecipient,
  PaymentOptions,
  SendOptions,
  SendResult,
} from "./payments/send";
export type { SimulateOptions } from "./client/simulate";
export type { SwapOptions, SwapResult } from "./payments/swap";

export type { CreateClaimOptions, CreateClaimResult, OwnClaim } from "./claims/create";
export type { ClaimInfo, ClaimOptions } from "./claims/redeem";
export type { ClosedBy } from "./claims/ending";
export type { ClaimStatus } from "./claims/status";
export { defineNote } from "./contracts/define-note";
export type { PackageInput } from "./contracts/packages";
export type { NoteDefinition } from "./notes/typed";
export type { ActivityEntry, ActivityOptions, ActivityPage } from "./history/activity";
export type { ActivityKind } from "./history/activity-records";
export type { ExpectedNote } from "./payments/expected-notes";
export type { NoteToConsume, NoteWithArgs } from "./payments/inputs";
export type { NoteToSend, SendNoteOptions } from "./payments/send-note";

export type { BatchNote, BatchOptions } from "./payments/batch";
export type {
  InternalTransferChainOptions,
  InternalTransferOptions,
  InternalTransferResult,
} from "./payments/internal-transfer";

export type { BackupStatus } from "./backup/status";
export type { ProtectOptions, UnlockOptions, VaultStatus, VaultWay } from "./vault/vault";
export type { BatchItemsOptions, BatchItemsResult } from "./payments/batch-items";
export type { PreviewOptions } from "./client/simulate";
export type { Consumability, NoteConsumabilityStatus } from "./notes/consumability";
export {
  PrivateNoteDeliveryError,
  type PrivateNoteDelivery,
  type ResendPrivateNotesOptions,
} from "./journal/resend";
export type {
  PswapCancelByOrderOptions,
  PswapCancelOptions,
  PswapConsumeOptions,
  PswapCreateResult,
} from "./orders/actions";
export { pswapTag, type PswapOrder, type PswapPair } from "./orders/book";
export type { OrderStatus, PswapLineage } from "./orders/lineages";
export type { BridgeOptions } from "./network-notes/bridge";
export type { CreateNetworkNoteOptions, NetworkNoteResult } from "./network-notes/create";
export type { NetworkNoteState } from "./network-notes/status";
export type { NetworkNoteTerms } from "./contracts/network-account";
export type {
  Payment,
  PaymentsFilter,
  PaymentsOptions,
  PaymentsPage,
  PaymentStatus,
} from "./history/payments";
export type { CreatePaymentRequestOptions, OwnPaymentRequest } from "./requests/create";
export type { Payable, PayOptions } from "./requests/pay";
export type { RefundOptions } from "./requests/refund";
export type { PaymentRequestState, PaymentRequestStatus } from "./requests/status";
export type { PaymentRequest } from "./requests/uri";
export type { SecretValue } from "./vault/secrets";
export { httpStorage, type HttpStorageOptions, type RecoveryStorage } from "../platform/http-storage";
export type { RecoverResult } from "./recovery/recover";
export type { RecoveryState, RecoveryStatus } from "./recovery/status";
export type { RecoveryConfig } from "./runtime/config";
