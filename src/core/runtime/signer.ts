import type { AccountComponent, AccountStorageMode } from "../../sdk/types";
import type { AuthSchemeInput, StorageMode } from "../../values/options";

/** Signs serialized `SigningInputs` with the key that has this commitment, and gives a serialized `Signature`. */
export type SignCallback = (pubKey: Uint8Array, signingInputs: Uint8Array) => Promise<Uint8Array>;

/** The SDK's account types, by name. */
export type SignerAccountType =
  "RegularAccountImmutableCode" | "RegularAccountUpdatableCode" | "FungibleFaucet" | "NonFungibleFaucet";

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
}
