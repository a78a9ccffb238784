import type { Account, AccountFile, AuthSecretKey } from "@miden-sdk/miden-sdk";
import { concatBytes, encodeText } from "../../values/bytes";
import { draftWith } from "../common/engine/accounts";
import type { AccountForms } from "../common/line";
import { sdk } from "../common/load";
import { hexOf } from "../common/objects";
import { isFaucetId } from "./ids";
import { twinMaps } from "./twin-maps";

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

/** The same layout. A count is written as twice itself plus one. */
function fileOf(account: Account, keys: AuthSecretKey[]): Uint8Array {
  const secrets = keys.map((key) => key.serialize());
  return concatBytes(encodeText("acct"), account.serialize(), Uint8Array.of(2 * keys.length + 1), ...secrets);
}

export const accounts: AccountForms = {
  commitmentOf: (account) => account.commitment().toHex(),
  storageOf: (account) => account.storage(),
  isFaucet: (account) => isFaucetId(hexOf(account.id())),
  isSlowToProve: (storage) => storage.getSlotNames().some((name) => name.includes("falcon")),
  isNetwork: (account) => account.isNetwork(),
  supplyOf: (account) => account.storage().getItem("miden::protocol::faucet::sysdata")?.toU64s()[3] ?? 0n,
  schemeOf: (scheme) => scheme,
  builder: (seed, storageMode, type) =>
    new (sdk().AccountBuilder)(seed)
      .accountType(sdk().AccountType[type])
      .storageMode(sdk().AccountStorageMode.tryFromStr(storageMode)),
  // A faucet draws on the seed of the scratch store's client.
  draft: (scratch, recipe) =>
    draftWith(scratch, (client) => {
      const mode = sdk().AccountStorageMode.tryFromStr(recipe.storageMode);
      return recipe.kind === "wallet"
        ? client.newWallet(mode, recipe.mutable, recipe.authScheme, recipe.seed)
        : client.newFaucet(mode, false, recipe.symbol, recipe.decimals, recipe.maxSupply, recipe.authScheme);
    }),
  add: (client, account, overwrite) => client.newAccount(account, overwrite),
  fileOf: async (_scratch, account, keys) => fileOf(account, keys),
  keysOf,
  toTail: (bytes) => bytes,
  fromTail: (tail) => tail,
  twinMaps,
};
