import type {
  Account,
  AccountComponent,
  AccountFile,
  AccountHeader,
  AccountStorageMode,
} from "@miden-sdk/miden-sdk";
import type { HexId } from "../values/account-id";
import type { Asset } from "../values/assets";
import { copyBytes } from "../values/bytes";
import type { StorageMode } from "../values/options";
import type { Keystore } from "./connection";
import { sdk, type RawClient } from "./load";
import { bytesOf, fromAssets, hexOf, take, toAccountId } from "./objects";
import type { Store } from "./store";
import { readHeader } from "./tables/rows";
import { withScratchStore } from "./tables/scratch";
import { refuseTwinMaps } from "./twin-maps";

export interface AccountState {
  id: HexId;
  account: Account;
  assets: Asset[];
  /** The commitments of the public keys that can sign for it. */
  keys: string[];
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

export interface SerializedAccountFile {
  id: HexId;
  bytes: Uint8Array;
}

/** Throws unless it is an account file, as an object or as bytes. */
export function readAccountFile(file: unknown): SerializedAccountFile {
  const bytes = copyBytes(file) ?? (file as AccountFile).serialize();
  return take(sdk().AccountFile.deserialize(bytes), (parsed) => ({ id: hexOf(parsed.accountId()), bytes }));
}

/** The file of the public wallet that a seed gives. The store is left as it is. */
export async function walletFileFromSeed(
  { db, engine }: Store,
  wallet: { seed: Uint8Array; mutable: boolean; authScheme: 0 | 1 },
): Promise<Uint8Array> {
  const tables = { stateSync: [{ id: 1, blockNum: 0 }], blockHeaders: [(await readHeader(db, 0))!] };
  return withScratchStore(db, tables, (storeName) => engine.run("walletFromSeed", { ...wallet, storeName }));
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
