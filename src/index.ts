"use client";

export * from "./core/shared";
export { MidenProvider, type MidenProviderProps } from "./react/MidenProvider";
export {
  MultiSignerProvider,
  SignerSlot,
  useMultiSigner,
  type MultiSignerContextValue,
} from "./react/MultiSignerProvider";
export { SignerContext, useSigner, type SignerContextValue } from "./react/SignerContext";
export { WalletAdapterSigner, type WalletAdapterSignerProps } from "./react/WalletAdapterSigner";
export type { MutationResult } from "./react/action";
export type { QueryResult } from "./react/query";
export * from "./react/hooks/useAccount";
export * from "./react/hooks/useAccountLabels";
export * from "./react/hooks/useAccounts";
export * from "./react/hooks/useActiveAccount";
export * from "./react/hooks/useActivity";
export * from "./react/hooks/useAskWallet";
export * from "./react/hooks/useAssetMetadata";
export * from "./react/hooks/useAutoConsume";
export * from "./react/hooks/useBackupStatus";
export * from "./react/hooks/useBalance";
export * from "./react/hooks/useBatch";
export * from "./react/hooks/useClaim";
export * from "./react/hooks/useClaims";
export * from "./react/hooks/useCompile";
export * from "./react/hooks/useConsume";
export * from "./react/hooks/useCreateClaim";
export * from "./react/hooks/useCreateFaucet";
export * from "./react/hooks/useCreateWallet";
export * from "./react/hooks/useDeployContract";
export * from "./react/hooks/useExecuteProgram";
export * from "./react/hooks/useExportAccount";
export * from "./react/hooks/useExportNote";
export * from "./react/hooks/useExportStore";
export * from "./react/hooks/useImportAccount";
export * from "./react/hooks/useImportNote";
export * from "./react/hooks/useImportStore";
export * from "./react/hooks/useInternalTransfer";
export * from "./react/hooks/useInterrupted";
export * from "./react/hooks/useMiden";
export * from "./react/hooks/useMidenClient";
export * from "./react/hooks/useMidenEvent";
export * from "./react/hooks/useMint";
export * from "./react/hooks/useMultiSend";
export * from "./react/hooks/useNoteStream";
export * from "./react/hooks/useNoteTags";
export * from "./react/hooks/useNotes";
export * from "./react/hooks/useOutbox";
export * from "./react/hooks/useReadContract";
export * from "./react/hooks/useRescanNotes";
export * from "./react/hooks/useSandbox";
export * from "./react/hooks/useSend";
export * from "./react/hooks/useSendNote";
export * from "./react/hooks/useSessionAccount";
export * from "./react/hooks/useSimulate";
export * from "./react/hooks/useStorage";
export * from "./react/hooks/useSwap";
export * from "./react/hooks/useSyncControl";
export * from "./react/hooks/useSyncState";
export * from "./react/hooks/useToken";
export * from "./react/hooks/useTransaction";
export * from "./react/hooks/useTransactionHistory";
export * from "./react/hooks/useVault";
export * from "./react/hooks/useWaitForCommit";
export * from "./react/hooks/useWaitForNotes";
export * from "./react/hooks/useWriteContract";
