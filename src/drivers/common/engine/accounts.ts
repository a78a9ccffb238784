/** The SDK stores a new account before its key. Here an account exists only once its key is safe. */
import type { Account, AuthSecretKey } from "@miden-sdk/miden-sdk";
import type { Keystore } from "../../../driver";
import type { Connection } from "../connection";
import { line, type Draft } from "../line";
import { sdk, type RawClient } from "../load";
import { hexOf } from "../objects";
import { hasKey, readHead } from "../tables/rows";

/** Hands the keys to `keystore`, or else to the store, and then adds the account unless the store has it. */
export async function addWithKeys(
  connection: Connection,
  account: Account,
  keys: AuthSecretKey[],
  keystore: Keystore | null,
): Promise<void> {
  const db = await connection.database();
  line().accounts.twinMaps?.refuse(account, "file");
  for (const key of keys) {
    const add = (client: RawClient): Promise<void> => client.addAccountSecretKeyToWebStore(account.id(), key);
    // The store refuses a key that it has, and must still note that this account uses it.
    const taker = (await hasKey(db, key.publicKey().toCommitment().toHex()))
      ? (): Promise<void> => Promise.resolve()
      : keystore;
    await (taker ? connection.withKeystore(taker, add) : connection.withStore(add));
  }
  if (!(await readHead(db, hexOf(account.id()))))
    await connection.withStore((client) => line().accounts.add(client, account, false));
}

/** Has the SDK make an account in `scratch`, with its key in memory only. */
export async function draftWith(
  scratch: Connection,
  make: (client: RawClient) => Promise<Account>,
): Promise<Draft> {
  const keys: AuthSecretKey[] = [];
  const keep: Keystore = async (_call, _publicKey, secret) =>
    void keys.push(sdk().AuthSecretKey.deserialize(secret!));
  return { account: await scratch.withKeystore(keep, make), keys };
}
