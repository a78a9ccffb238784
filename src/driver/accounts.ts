import type { HexId } from "../values/account-id";
import type { Asset } from "../values/assets";
import type { Proposal } from "../values/effects";
import type { SchemeNumber, SignerAccountType, StorageMode } from "../values/options";
import type { WordValue } from "../values/words";
import type { Account, AccountComponent, AccountHeader, AccountId, TransactionScript } from "./objects";

export interface AccountHead {
  commitment: string;
  nonce: bigint;
  isLocked: boolean;
}

export interface AccountState {
  id: HexId;
  account: Account;
  commitment: string;
  assets: Asset[];
  /** The commitments of the public keys that can sign for it. */
  keys: string[];
  /** Whether it signs with Falcon, whose proofs take about seven times as long. */
  isSlowToProve: boolean;
  isFaucet: boolean;
  /** Whether only the node transacts for it, once it is on chain. */
  isNetwork: boolean;
  /** Whether it has storage that no standard component brings, as a contract does. */
  hasOwnStorage: boolean;
  /** Null unless it is a standard faucet. */
  token: TokenFacts | null;
  /** The word in a value slot, or those under `keys` in a map. For a slot that it lacks, the names of those it has. */
  readSlot(
    slot: string,
    keys: WordValue[],
  ): { slotNames: string[] } | { isMap: boolean; values: WordValue[] };
}

/** What a faucet says of its token on 0.17. A link is an `https:` or `ipfs:` URL. */
export interface TokenTexts {
  name?: string;
  description?: string;
  logoUri?: string;
  link?: string;
}

export interface TokenFacts extends TokenTexts {
  symbol: string;
  decimals: number;
  maxSupply: bigint;
  supply: bigint;
}

export interface HeaderEntry {
  id: HexId;
  commitment: string;
  isFaucet: boolean;
  header: AccountHeader;
}

export interface StoredState {
  commitment: string;
  nonce: bigint;
  /** Plain data that only the driver reads. */
  row: object;
}

/** Serves the SDK's questions about a key that is not in the store. `data` is the signing inputs or the secret key. */
export type Keystore = (
  call: "sign" | "getKey" | "insertKey",
  publicKey: Uint8Array,
  data?: Uint8Array,
  proposal?: Proposal,
) => Promise<unknown>;

interface Recipe {
  storageMode: StorageMode;
  authScheme: SchemeNumber;
}

export interface WalletRecipe extends Recipe {
  kind: "wallet";
  mutable: boolean;
  seed?: Uint8Array;
}

export interface FaucetRecipe extends Recipe, Omit<TokenFacts, "supply"> {
  kind: "faucet";
  /** Whether it draws on the target's seed. */
  isSeeded: boolean;
}

export interface ContractRecipe extends Omit<Recipe, "authScheme"> {
  kind: "contract";
  component: AccountComponent;
  /** Null for no key. */
  authScheme: SchemeNumber | null;
  hasWallet: boolean;
  /** For a network account on 0.17: the scripts that the node may run for it, and the one that may deploy it. */
  network?: { notes: { root: string; price: bigint }[]; deployedBy: TransactionScript | null };
}

/** A wallet whose key a signer holds. */
export interface SignerRecipe extends Recipe {
  kind: "signer";
  publicKeyCommitment: Uint8Array;
  seed: Uint8Array;
  accountType: SignerAccountType;
  components: AccountComponent[];
}

export type AccountSource =
  | WalletRecipe
  | FaucetRecipe
  | ContractRecipe

  /** An account that the store has keeps its state, and gains the file's keys. */
  | { kind: "file"; file: ParsedAccountFile }
  | { kind: "chain"; id: HexId };

/** An account by hex id, by address, or as an SDK object. */
export type AccountRef = string | AccountId | Account | AccountHeader;

export interface ParsedAccountFile {
  id: HexId;
  /** The SDK's part. */
  bytes: Uint8Array;
  /** Serialized accounts: the SDK's first, then the others. */
  states: Uint8Array[];
}
