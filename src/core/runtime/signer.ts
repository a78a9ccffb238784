import type { AccountComponent, AccountStorageMode } from "../../driver";
import type { AuthSchemeInput, SignerAccountType, StorageMode } from "../../values/options";

/** Signs serialized `SigningInputs` with the key that has this commitment, and gives a serialized `Signature`. */
export type SignCallback = (pubKey: Uint8Array, signingInputs: Uint8Array) => Promise<Uint8Array>;

/** A signer's account: its id, or what to derive it from. */
export interface SignerAccountConfig {
  publicKeyCommitment: Uint8Array;
  accountType: SignerAccountType;
  storageMode: AccountStorageMode | StorageMode;
  /** The key's scheme. Default ECDSA. */
  authScheme?: AuthSchemeInput;
  accountSeed?: Uint8Array;
  customComponents?: AccountComponent[];
  /** The signer's existing account. With it, no account is derived from the other fields. */
  importAccountId?: string;
}

/** A note that a wallet can consume, as the wallet describes it. */
export interface WalletNote {
  id: string;
  /** Without it, only the wallet can say whether its consuming of the note has committed. */
  nullifier?: string;
  isPublic: boolean;
  sender?: string;
  assets: { assetId: string; amount: bigint }[];
}

/** What a wallet is asked to run: a serialized `TransactionRequest`, or the consuming of a note that only it has. */
export type WalletOrder =
  | {
      request: Uint8Array;
      /** In hex. With it the wallet posts the private notes to its own transport, so it is null if one must stay secret. */
      recipient: string | null;
    }
  | { note: WalletNote };

/** A wallet that keeps its account's state, and so executes, proves and submits by itself. */
export interface WalletExecutor {
  /**
   * Prompts, and on approval gives a ticket that outlives the page. A rejection means that nothing was queued only if it is
   * a known refusal, such as a `MidenError` with the code `SIGNER_REJECTED`. After any other, the chain decides.
   */
  submit(order: WalletOrder): Promise<string>;
  /**
   * The chain's id for a ticket's transaction, once that is submitted. Null if the wallet cannot tell yet, or cannot be
   * reached. It rejects once the wallet has taken the transaction out of its queue without an id.
   */
  wait(ticket: string): Promise<string | null>;
  assets(): Promise<WalletNote["assets"]>;
  notes(): Promise<WalletNote[]>;
  /** Whether a read opens no prompt. One that does is made only when the app asks for it. */
  isSilent(read: "assets" | "notes"): boolean;
}

/** Who executes the signer's transactions. With `"auto"` the wallet does, where the store cannot hold the account's state or finish the transaction. */
export type SignerExecution = "auto" | "wallet" | "local";

/** How far a signer is from being usable. */
export type SignerStatus = "notInstalled" | "disconnected" | "connecting" | "connected";

/** A wallet or service that holds an account's key, and signs for it. */
export interface Signer {
  signCb: SignCallback;
  getKeyCb?: (pubKey: Uint8Array) => Promise<Uint8Array>;
  /** A promise that it returns is awaited. */
  insertKeyCb?: (pubKey: Uint8Array, secretKey: Uint8Array) => unknown;
  accountConfig: SignerAccountConfig;
  /** The database is `MidenClientDB_<storeName>`. */
  storeName: string;
  name: string;
  isConnected: boolean;
  connect: () => Promise<void>;
  disconnect: () => Promise<void>;
  status?: SignerStatus;
  /** Runs transactions of the account that `accountConfig.importAccountId` names. */
  executor?: WalletExecutor;
  /** Default `"auto"`. */
  execution?: SignerExecution;
}
