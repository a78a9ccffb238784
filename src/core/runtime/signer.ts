import type { AccountComponent, AccountStorageMode } from "../../sdk/types";
import type { AuthSchemeInput, StorageMode } from "../../values/options";

export type SignCallback = (pubKey: Uint8Array, signingInputs: Uint8Array) => Promise<Uint8Array>;

export type SignerAccountType =
  "RegularAccountImmutableCode" | "RegularAccountUpdatableCode" | "FungibleFaucet" | "NonFungibleFaucet";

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
