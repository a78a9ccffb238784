import type { AccountFile, AuthSecretKey } from "@miden-sdk/miden-sdk";
import { sdk, type RawClient } from "../load";
import type { Database } from "../tables/database";
import { hasKey } from "../tables/rows";
import { refuseTwinMaps } from "../twin-maps";

/** A serialized account file is "acct", the account, the number of keys and the keys. It has no accessor for them. */
function keysOf(file: AccountFile): AuthSecretKey[] {
  const keys: AuthSecretKey[] = [];
  let rest = file.serialize().subarray("acct".length + file.account().serialize().length + 1);
  while (keys.length < file.authSecretKeyCount()) {
    const key = sdk().AuthSecretKey.deserialize(rest);
    rest = rest.subarray(key.serialize().length);
    keys.push(key);
  }
  return keys;
}

/** The SDK's own import refuses an account that is tracked already, and so would never add its keys. */
export async function importAccountFile(db: Database, client: RawClient, file: AccountFile): Promise<void> {
  const account = file.account();
  refuseTwinMaps(account, "file");
  const known = await client.getAccount(account.id());
  if (!known || account.nonce().asInt() > known.nonce().asInt()) await client.newAccount(account, !!known);
  for (const key of keysOf(file)) {
    if (!(await hasKey(db, key.publicKey().toCommitment().toHex())))
      await client.addAccountSecretKeyToWebStore(account.id(), key);
  }
}
