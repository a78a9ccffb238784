import { sdk } from "../../sdk/load";
import { hexOf } from "../../sdk/objects";
import type { Account } from "../../sdk/types";
import { storageModeOf, type HexId } from "../../values/account-id";
import { parseChoice, parseSeed } from "../../values/arguments";
import { badField, hasCode } from "../../values/errors";
import { parseAuthScheme, parseStorageMode } from "../../values/options";
import { trackAccount } from "../accounts/track";
import type { Backend } from "../runtime/backend";
import type { SignerAccountConfig } from "./signer";

const ACCOUNT_TYPES = [
  "RegularAccountImmutableCode",
  "RegularAccountUpdatableCode",
  "FungibleFaucet",
  "NonFungibleFaucet",
] as const;

/** The same configuration always gives the same account. */
function deriveAccount(config: SignerAccountConfig): Account {
  const { AccountBuilder, AccountComponent, AccountStorageMode, AccountType, Word } = sdk();
  if (config.publicKeyCommitment?.length !== 32) {
    throw badField("accountConfig.publicKeyCommitment", "a commitment is 32 bytes.");
  }
  const mode = typeof config.storageMode === "object" ? config.storageMode.asStr() : config.storageMode;
  const auth = AccountComponent.createAuthComponentFromCommitment(
    Word.deserialize(config.publicKeyCommitment),
    parseAuthScheme(config.authScheme ?? "ecdsa", "accountConfig.authScheme"),
  );
  const wallet = new AccountBuilder(
    parseSeed(config.accountSeed ?? new Uint8Array(32), "accountConfig.accountSeed"),
  )
    .accountType(AccountType[parseChoice(config.accountType, "accountConfig.accountType", ACCOUNT_TYPES)])
    .storageMode(AccountStorageMode.tryFromStr(parseStorageMode(mode, "accountConfig.storageMode")))
    .withAuthComponent(auth)
    .withBasicWalletComponent();
  return (config.customComponents ?? [])
    .reduce((builder, part) => builder.withComponent(part), wallet)
    .build().account;
}

/** Makes sure that the store holds the signer's account. Null while no signer is connected. */
export async function attachSignerAccount(backend: Backend): Promise<HexId | null> {
  const { signer } = backend.miden;
  if (!signer?.isConnected) return null;
  const config = signer.accountConfig;
  if (config.importAccountId) {
    const field = "accountConfig.importAccountId";
    const id = backend.accountId(config.importAccountId, field);
    await trackAccount(backend, id, field);
    return id;
  }
  const account = deriveAccount(config);
  const id = hexOf(account.id());
  try {
    await trackAccount(backend, id, "accountConfig");
  } catch (error) {
    if (storageModeOf(id) !== "private" && !hasCode(error, "ACCOUNT_NOT_FOUND")) throw error;
    await backend.write(() =>
      backend.connection.withStore(async (client) => {
        if (!(await client.getAccount(account.id()))) await client.newAccount(account, false);
      }),
    );
  }
  return id;
}
