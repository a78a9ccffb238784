import { addAccount, deriveWallet, storageModeName, type AccountState } from "../../sdk/accounts";
import { saveRecords } from "../../sdk/records";
import { storageModeOf, type HexId } from "../../values/account-id";
import { parseChoice, parseSeed } from "../../values/arguments";
import { badField, hasCode } from "../../values/errors";
import { parseAuthScheme, parseStorageMode } from "../../values/options";
import type { Backend } from "../runtime/backend";
import type { SignerAccountConfig } from "../runtime/signer";
import { doubt } from "./doubts";
import { leaveGenesis, lookBack, trackAccount } from "./track";

const ACCOUNT_TYPES = [
  "RegularAccountImmutableCode",
  "RegularAccountUpdatableCode",
  "FungibleFaucet",
  "NonFungibleFaucet",
] as const;

/** The same configuration always gives the same account. */
function deriveAccount(config: SignerAccountConfig): AccountState {
  if (config.publicKeyCommitment?.length !== 32) {
    throw badField("accountConfig.publicKeyCommitment", "a commitment is 32 bytes.");
  }
  return deriveWallet({
    publicKeyCommitment: config.publicKeyCommitment,
    authScheme: parseAuthScheme(config.authScheme ?? "ecdsa", "accountConfig.authScheme"),
    seed: parseSeed(config.accountSeed ?? new Uint8Array(32), "accountConfig.accountSeed"),
    accountType: parseChoice(config.accountType, "accountConfig.accountType", ACCOUNT_TYPES),
    storageMode: parseStorageMode(storageModeName(config.storageMode), "accountConfig.storageMode"),
    components: config.customComponents ?? [],
  });
}

/** Makes sure that the store holds the signer's account. Null while no signer is connected. */
export async function attachSignerAccount(backend: Backend): Promise<HexId | null> {
  const { signer } = backend.miden;
  if (!signer?.isConnected) return null;
  const config = signer.accountConfig;
  if (config.importAccountId) {
    const field = "accountConfig.importAccountId";
    const id = backend.accountId(config.importAccountId, field);
    await trackAccount(backend, id, field, true);
    return id;
  }
  const { id, account } = deriveAccount(config);
  try {
    await trackAccount(backend, id, "accountConfig", true);
  } catch (error) {
    if (storageModeOf(id) !== "private" && !hasCode(error, "ACCOUNT_NOT_FOUND")) throw error;
    await leaveGenesis(backend);
    await backend.write(async () => {
      if (await backend.store.account(id)) return;
      await lookBack(backend, id);
      // A private account may have been used elsewhere.
      await saveRecords(backend.store, [doubt(id)]);
      await addAccount(backend.store, account, false);
    });
  }
  return id;
}
