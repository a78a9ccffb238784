import type {
  Account,
  AccountComponent,
  AccountFile,
  AccountHeader,
  AccountStorageMode,
} from "@miden-sdk/miden-sdk";
import type { HexId } from "../values/account-id";
import type { Asset } from "../values/assets";
import type { StorageMode } from "../values/options";
import type { Keystore } from "./connection";
import { sdk, type RawClient } from "./load";
import { bytesOf, fromAssets, hexOf, take, toAccountId } from "./objects";
import type { Store } from "./store";
import { bareTables, withScratchStore, withWorkbench } from "./tables/scratch";
import { refuseTwinMaps } from "./twin-maps";

export interface AccountState {
  id: HexId;
  account: Account;
  assets: Asset[];
  /** The commitments of the public keys that can sign for it. */
  keys: string[];
  /** Whether it signs with Falcon, whose proofs take about seven times as long. */
  isSlowToProve: boolean;
}

export interface HeaderEntry {
  id: HexId;
  commitment: string;
  header: AccountHeader;
}

function stateOf(account: Account): AccountState {
  return {
    id: hexOf(account.id()),
    account,
    assets: take(account.vault(), (vault) => fromAssets(vault.fungibleAssets())),
    keys: account.getPublicKeyCommitments().map((key) => key.toHex()),
    isSlowToProve: take(account.storage(), (storage) =>
      storage.getSlotNames().some((name) => name.includes("falcon")),
    ),
  };
}

export function decodeAccount(bytes: Uint8Array): AccountState {
  return stateOf(sdk().Account.deserialize(bytes));
}

export async function loadAccount({ connection }: Store, id: HexId): Promise<AccountState | null> {
  const account = await connection.withStore((client) => client.getAccount(toAccountId(id)));
  return account ? stateOf(account) : null;
}

export async function loadHeaders({ connection }: Store): Promise<HeaderEntry[]> {
  const headers = await connection.withStore((client) => client.getAccounts());
  return headers.map((header) => ({
    id: hexOf(header.id()),
    commitment: header.commitment().toHex(),
    header,
  }));
}

/** Adds an account that was built on this thread. The caller holds the store lock. */
export function addAccount({ connection }: Store, account: Account, overwrite: boolean): Promise<void> {
  refuseTwinMaps(account, "account");
  return connection.withChain((client) => client.newAccount(account, overwrite));
}

export interface WalletRecipe {
  publicKeyCommitment: Uint8Array;
  authScheme: 0 | 1;
  seed: Uint8Array;
  accountType:
    "RegularAccountImmutableCode" | "RegularAccountUpdatableCode" | "FungibleFaucet" | "NonFungibleFaucet";
  storageMode: StorageMode;
  components: AccountComponent[];
}

/** The same recipe always gives the same account. */
export function deriveWallet(recipe: WalletRecipe): AccountState {
  const { AccountBuilder, AccountComponent, AccountStorageMode, AccountType, Word } = sdk();
  const auth = AccountComponent.createAuthComponentFromCommitment(
    Word.deserialize(recipe.publicKeyCommitment),
    recipe.authScheme,
  );
  const wallet = new AccountBuilder(recipe.seed)
    .accountType(AccountType[recipe.accountType])
    .storageMode(AccountStorageMode.tryFromStr(recipe.storageMode))
    .withAuthComponent(auth)
    .withBasicWalletComponent();
  return stateOf(
    recipe.components.reduce((builder, part) => builder.withComponent(part), wallet).build().account,
  );
}

export function storageModeName(mode: AccountStorageMode | string): string {
  return typeof mode === "object" ? mode.asStr() : mode;
}

/** Throws unless the bytes are a signature. */
export function checkSignature(bytes: Uint8Array): void {
  sdk().Signature.deserialize(bytes).free();
}

/** The file of the public wallet that a seed gives. The store is left as it is. */
export async function walletFileFromSeed(
  { db, engine }: Store,
  wallet: { seed: Uint8Array; mutable: boolean; authScheme: 0 | 1 },
): Promise<Uint8Array> {
  return withScratchStore(db, await bareTables(db), (storeName) =>
    engine.run("walletFromSeed", { ...wallet, storeName }),
  );
}

/** With a keystore, the keys are taken from there instead of the store. */
export async function exportAccountFile(
  { connection }: Store,
  id: HexId,
  keystore?: Keystore,
): Promise<Uint8Array> {
  const work = (client: RawClient): Promise<AccountFile> => client.exportAccountFile(toAccountId(id));
  return bytesOf(await (keystore ? connection.withKeystore(keystore, work) : connection.withStore(work)));
}

/** Lends an empty store, in which the engine can make an account. The caller holds the store lock. */
export async function withDraftStore<T>({ db }: Store, work: (storeName: string) => Promise<T>): Promise<T> {
  return withWorkbench(db, await bareTables(db), work);
}
