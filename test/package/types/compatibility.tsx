/** Whatever compiles against `@miden-sdk/react` 0.13.3 must compile against us: each export is assignable to theirs. */
import type * as Theirs from "@miden-sdk/react";
import * as ours from "miden-hooks";
import type { ComponentProps } from "react";

type TheirExports = typeof Theirs;
/** These are compared in other ways below. */
type Compared = Exclude<
  keyof TheirExports,
  "MidenProvider" | "SignerContext" | "useSigner" | "DEFAULTS" | "MidenError"
>;

export const replacement: Pick<TheirExports, Compared> = ours;

declare const theirProps: ComponentProps<TheirExports["MidenProvider"]>;
declare const theirSigner: Theirs.SignerContextValue;
declare const theirCode: Theirs.MidenErrorCode;

export const tree = (
  <ours.SignerContext.Provider value={theirSigner}>
    <ours.MidenProvider {...theirProps} />
  </ours.SignerContext.Provider>
);
export const error: Error & { code: string } = new ours.MidenError("message", {
  code: theirCode,
  cause: null,
});
export const defaults: Record<keyof TheirExports["DEFAULTS"], unknown> = ours.DEFAULTS;
export const useTheirSigner: () => Omit<Theirs.SignerContextValue, "accountConfig"> | null = ours.useSigner;

export type {
  AccountResult,
  AccountsResult,
  AssetBalance,
  AssetMetadata,
  ConsumeOptions,
  CreateFaucetOptions,
  CreateWalletOptions,
  ExecuteTransactionOptions,
  ImportAccountOptions,
  InternalTransferChainOptions,
  InternalTransferOptions,
  InternalTransferResult,
  UseInternalTransferResult,
  MidenConfig,
  MidenState,
  MintOptions,
  MultiSendOptions,
  MultiSendRecipient,
  MutationResult,
  NoteAsset,
  NoteAttachmentData,
  NoteSummary,
  NotesFilter,
  NotesResult,
  ProverConfig,
  ProverUrls,
  QueryResult,
  RpcUrlConfig,
  SendOptions,
  SessionAccountStep,
  SignCallback,
  SignerAccountConfig,
  SignerAccountType,
  StreamedNote,
  SwapOptions,
  SyncState,
  TransactionHistoryOptions,
  TransactionHistoryResult,
  TransactionResult,
  TransactionStage,
  TransactionStatus,
  UseConsumeResult,
  UseCreateFaucetResult,
  UseCreateWalletResult,
  UseImportAccountResult,
  UseMintResult,
  UseMultiSendResult,
  UseNoteStreamOptions,
  UseNoteStreamReturn,
  UseSendResult,
  UseSessionAccountOptions,
  UseSessionAccountReturn,
  UseSwapResult,
  UseSyncStateResult,
  UseTransactionHistoryResult,
  UseTransactionResult,
  UseWaitForCommitResult,
  UseWaitForNotesResult,
  WaitForCommitOptions,
  WaitForNotesOptions,
  WalletAdapterLike,
  MigrateStorageOptions,
} from "miden-hooks";
