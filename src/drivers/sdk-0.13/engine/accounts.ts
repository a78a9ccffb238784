/** The SDK stores a new account before its key. Here an account exists only once its key is safe. */
import type { Account, AccountFile, AuthSecretKey } from "@miden-sdk/miden-sdk";
import type { FaucetRecipe, Keystore, WalletRecipe } from "../../../driver";
import { concatBytes, encodeText } from "../../../values/bytes";
import type { Connection } from "../connection";
import { sdk, type RawClient } from "../load";
import { hexOf } from "../objects";
import { hasKey, readAccountRow } from "../tables/rows";
import { refuseTwinMaps } from "../twin-maps";

/** A serialized account file is "acct", the account, the number of keys and the keys. It has no accessor for them. */
export function keysOf(file: AccountFile): AuthSecretKey[] {
  const keys: AuthSecretKey[] = [];
  let rest = file.serialize().subarray("acct".length + file.account().serialize().length + 1);
  while (keys.length < file.authSecretKeyCount()) {
    const key = sdk().AuthSecretKey.deserialize(rest);
    rest = rest.subarray(key.serialize().length);
    keys.push(key);
  }
  return keys;
}

/** The same layout. A count is written as twice itself plus one. */
export function accountFileOf(account: Account, keys: AuthSecretKey[]): Uint8Array {
  const secrets = keys.map((key) => key.serialize());
  return concatBytes(encodeText("acct"), account.serialize(), Uint8Array.of(2 * keys.length + 1), ...secrets);
}

/** Hands the keys to `keystore`, or else to the store, and then adds the account unless the store has it. */
export async function addWithKeys(
  connection: Connection,
  account: Account,
  keys: AuthSecretKey[],
  keystore: Keystore | null,
): Promise<void> {
  const db = await connection.database();
  refuseTwinMaps(account, "file");
  for (const key of keys) {
    const add = (client: RawClient): Promise<void> => client.addAccountSecretKeyToWebStore(account.id(), key);
    // The store refuses a key that it has, and must still note that this account uses it.
    const taker = (await hasKey(db, key.publicKey().toCommitment().toHex()))
      ? (): Promise<void> => Promise.resolve()
      : keystore;
    await (taker ? connection.withKeystore(taker, add) : connection.withStore(add));
  }
  if (!(await readAccountRow(db, hexOf(account.id()))))
    await connection.withStore((client) => client.newAccount(account, false));
}

/** Has the SDK make an account in `scratch`, with its key in memory only. */
export async function draft(
  scratch: Connection,
  recipe: WalletRecipe | FaucetRecipe,
): Promise<{ account: Account; keys: AuthSecretKey[] }> {
  const keys: AuthSecretKey[] = [];
  const keep: Keystore = async (_call, _publicKey, secret) =>
    void keys.push(sdk().AuthSecretKey.deserialize(secret!));
  const mode = sdk().AccountStorageMode.tryFromStr(recipe.storageMode);
  const make = (client: RawClient): Promise<Account> =>
    recipe.kind === "wallet"
      ? client.newWallet(mode, recipe.mutable, recipe.authScheme, recipe.seed)
      : client.newFaucet(mode, false, recipe.symbol, recipe.decimals, recipe.maxSupply, recipe.authScheme);
  return { account: await scratch.withKeystore(keep, make), keys };
}
