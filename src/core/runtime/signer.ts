import type { AccountComponent, AccountStorageMode } from "../../driver";
import type { AuthSchemeInput, SignerAccountType, StorageMode } from "../../values/options";

/** Signs serialized `SigningInputs` with the key that has this commitment, and gives a serialized `Signature`. */
export type SignCallback = (pubKey: Uint8Array, signingInputs: Uint8Array) => Promise<Uint8Array>;

/** A signer's account: its id, or what to derive it from. */
export interface SignerAccountConfig {
  /** The hash of its public key, serialized. */
  publicKeyCommitment: Uint8Array;
  /** The account's type. SDK 0.17 ignores it. */
  accountType: SignerAccountType;
  /**
   * Whether the chain keeps the account's state in the open. A private account's state is only in this
   * browser.
   */
  storageMode: AccountStorageMode | StorageMode;
  /**
   * The key's scheme.
   * @defaultValue `"ecdsa"`
   */
  authScheme?: AuthSchemeInput;
  /** Gives the same key another account. */
  accountSeed?: Uint8Array;
  /** More code for the account. */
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
  /** Signs for the account. It rejects if the user declines. */
  signCb: SignCallback;
  /** Lends a secret key to `exportAccount`. */
  getKeyCb?: (pubKey: Uint8Array) => Promise<Uint8Array>;
  /**
   * Takes the key of each new wallet or faucet, which otherwise stays in the store. A promise that it returns
   * is awaited.
   */
  insertKeyCb?: (pubKey: Uint8Array, secretKey: Uint8Array) => unknown;
  /** Which account is the signer's. */
  accountConfig: SignerAccountConfig;
  /** Each signer has a database of its own, `MidenClientDB_<storeName>`. */
  storeName: string;
  /** The name to show the user. */
  name: string;
  /** Whether it can sign now. */
  isConnected: boolean;
  /** Asks the user to connect. */
  connect: () => Promise<void>;
  /** Ends the connection. The account's data stays readable. */
  disconnect: () => Promise<void>;
  /** How far it is from being usable. */
  status?: SignerStatus;
  /** Runs transactions of the account that `accountConfig.importAccountId` names. */
  executor?: WalletExecutor;
  /**
   * Who runs its transactions, if it has an `executor`.
   * @defaultValue `"auto"`
   */
  execution?: SignerExecution;
}
