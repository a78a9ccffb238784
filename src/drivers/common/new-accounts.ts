import type { Account, AccountBuilder } from "@miden-sdk/miden-sdk";
import type {
  AccountSource,
  ContractRecipe,
  Keystore,
  ParsedAccountFile,
  SignerRecipe,
  WalletRecipe,
} from "../../driver";
import { withScratchStore, withSharedScratch } from "../../platform/scratch";
import type { HexId } from "../../values/account-id";
import { randomBytes } from "../../values/bytes";
import { readAccountFile } from "./account-files";
import type { Context } from "./context";
import { addWithKeys } from "./engine/accounts";
import { line } from "./line";
import { sdk } from "./load";
import { bytesOf, hexOf } from "./objects";
import { bareTables } from "./tables/rows";

/** Lends an empty store, in which the engine can make an account. The caller holds the store lock. */
export async function withDraftStore<T>(
  { db }: Context,
  work: (storeName: string) => Promise<T>,
): Promise<T> {
  return withSharedScratch(db, await bareTables(db), work);
}

async function addContract(
  { connection, fee }: Context,
  recipe: ContractRecipe,
  keystore?: Keystore,
): Promise<HexId> {
  const { AccountComponent, AuthSecretKey } = sdk();
  const { authScheme } = recipe;
  const key = authScheme !== null && AuthSecretKey[authScheme === 1 ? "ecdsaWithRNG" : "rpoFalconWithRNG"]();
  const base = line()
    .accounts.builder(randomBytes(32), recipe.storageMode, "RegularAccountImmutableCode")
    .withComponent(recipe.component);
  const finish = (): AccountBuilder => {
    const parts = recipe.network && line().accounts.networkParts!(recipe.network, fee.assetId);
    if (parts) return parts.reduce((builder, part) => builder.withComponent(part), base);
    const guarded = key
      ? base.withAuthComponent(AccountComponent.createAuthComponentFromSecretKey(key))
      : base.withNoAuthComponent();
    return recipe.hasWallet ? guarded.withBasicWalletComponent() : guarded;
  };
  const { account } = finish().build();
  await addWithKeys(connection, account, key ? [key] : [], keystore ?? null);
  return hexOf(account.id());
}

/** The same recipe always gives the same account. */
function signersAccount(recipe: SignerRecipe): Account {
  const { AccountComponent, Word } = sdk();
  const auth = AccountComponent.createAuthComponentFromCommitment(
    Word.deserialize(recipe.publicKeyCommitment),
    line().accounts.schemeOf(recipe.authScheme),
  );
  const wallet = line()
    .accounts.builder(recipe.seed, recipe.storageMode, recipe.accountType)
    .withAuthComponent(auth)
    .withBasicWalletComponent();
  return recipe.components.reduce((builder, part) => builder.withComponent(part), wallet).build().account;
}

export async function deriveAccount(
  { db, engine }: Context,
  recipe: SignerRecipe | WalletRecipe,
): Promise<ParsedAccountFile> {
  const draft = (storeName: string): Promise<Uint8Array> =>
    recipe.kind === "signer"
      ? engine.run("fileIn", { storeName, account: bytesOf(signersAccount(recipe)) })
      : engine.run("draftWallet", { ...recipe, storeName });
  return readAccountFile(await withScratchStore(db, await bareTables(db), draft));
}

export async function addAccount(store: Context, source: AccountSource, keystore?: Keystore): Promise<HexId> {
  const [{ engine }, external] = [store, !!keystore];
  if (source.kind === "contract") return addContract(store, source, keystore);
  if (source.kind === "chain") return engine.run("importAccountById", source.id).then(() => source.id);
  if (source.kind === "file") {
    await engine.run("importAccountFile", { file: source.file.bytes, external }, keystore);
    return source.file.id;
  }
  if (source.kind === "faucet" && source.isSeeded) store.keepEngine();
  return withDraftStore(store, (storeName) =>
    engine.run("newAccount", { ...source, storeName, external }, keystore),
  );
}
