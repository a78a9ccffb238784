import { addAccount, deriveWallet, storageModeName, type AccountState } from "../../sdk/accounts";
import { followNotesOf, followsNotesOf } from "../../sdk/notes";
import { saveRecords } from "../../sdk/records";
import { parseAccountId, storageModeOf, tryAccountId, type HexId } from "../../values/account-id";
import { parseChoice, parseSeed } from "../../values/arguments";
import { ignore, within } from "../../values/async";
import { badField, hasCode } from "../../values/errors";
import { parseAuthScheme, parseStorageMode } from "../../values/options";
import type { Backend } from "../runtime/backend";
import type { SignerAccountConfig } from "../runtime/signer";
import type { SyncStep } from "../runtime/wiring";
import { walletAccountOf } from "../signers/wallet-account";
import { doubt } from "./doubts";
import { leaveGenesis, lookBack, trackAccount } from "./track";
import { WALLET_PATIENCE_MS, WalletReads } from "./wallet-reads";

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

/** Where the chain does not have the account's state, the store only follows its notes. */
async function attachWalletAccount(backend: Backend, id: HexId): Promise<HexId> {
  const { store } = backend;
  if (!(await followsNotesOf(store, id))) {
    await trackAccount(backend, id, "accountConfig.importAccountId", true).catch(async (error: unknown) => {
      if (!hasCode(error, "ACCOUNT_NOT_FOUND")) throw error;
      await leaveGenesis(backend);
      await backend.lock("store", () => lookBack(backend, id).then(() => followNotesOf(store, id)));
    });
  }
  await within(backend.part(WalletReads).refresh(), WALLET_PATIENCE_MS);
  await backend.changes.publish("notes", "tags", `account:${id}`);
  return id;
}

/**
 * The wallet adapter's own provider names its account only in its store's name. An account derived from its Falcon
 * key would take payments and never spend.
 */
async function attachMidenFiAccount(backend: Backend, storeName: string): Promise<HexId> {
  const field = "accountConfig";
  const refuse = (cause?: unknown): never => {
    const reason =
      "MidenFiSignerProvider can sign only for a public account that is on chain. Use WalletAdapterSigner, which works with any.";
    throw badField(field, reason, "ACCOUNT_NOT_FOUND", cause);
  };
  const id = tryAccountId(storeName.replace(/^midenfi_/, "")) ?? refuse();
  await trackAccount(backend, id, field, true).catch((error: unknown) =>
    hasCode(error, "ACCOUNT_NOT_FOUND") ? refuse(error) : Promise.reject(error),
  );
  return id;
}

/** A wallet's public account is imported once its first transaction has put it on chain. */
async function adoptIfOnChain(backend: Backend): Promise<void> {
  const { store } = backend;
  const id = walletAccountOf(backend);
  if (!id || store.isSandbox || storageModeOf(id) === "private" || (await store.account(id))) return;
  if ((await store.engine.run("chainState", id)).commitment) await trackAccount(backend, id, "accountConfig");
}

export const walletAccountStep: SyncStep = {
  async follow(backend) {
    if (!walletAccountOf(backend)) return;
    await adoptIfOnChain(backend).catch(ignore);
    await within(backend.part(WalletReads).refresh(), WALLET_PATIENCE_MS).catch(ignore);
  },
};

/** Makes sure that the store holds the signer's account. Null while no signer is connected. */
export async function attachSignerAccount(backend: Backend): Promise<HexId | null> {
  const { signer } = backend.miden;
  if (!signer?.isConnected) return null;
  const config = signer.accountConfig;
  if (config.importAccountId) {
    const field = "accountConfig.importAccountId";
    const walletId = walletAccountOf(backend);
    if (walletId) return attachWalletAccount(backend, walletId);
    // The Miden wallet writes the testnet's addresses on every network.
    const id = signer.executor
      ? parseAccountId(config.importAccountId, field)
      : backend.accountId(config.importAccountId, field);
    await trackAccount(backend, id, field, true);
    return id;
  }
  if (signer.name === "MidenFi") return attachMidenFiAccount(backend, signer.storeName);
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
