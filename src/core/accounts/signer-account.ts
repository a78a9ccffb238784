import type { SignerRecipe } from "../../driver";
import { formats } from "../../drivers";
import { saveRecords } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import { parseChoice, parseSeed } from "../../values/arguments";
import { ignore, within } from "../../values/async";
import { badField, hasCode } from "../../values/errors";
import { parseAuthScheme, parseStorageMode } from "../../values/options";
import type { Backend } from "../runtime/backend";
import { isPrivateId, parseAccountId, tagOf, tryAccountId } from "../runtime/ids";
import type { SignerAccountConfig } from "../runtime/signer";
import type { SyncStep } from "../runtime/wiring";
import { walletAccountOf } from "../wallet/account";
import { WALLET_PATIENCE_MS, WalletReads } from "../wallet/reads";
import { registerEarly } from "./invitations";
import { lookBack, syncIfNew, trackAccount } from "./track";
import { markUnreconciled } from "./unreconciled";

const ACCOUNT_TYPES = [
  "RegularAccountImmutableCode",
  "RegularAccountUpdatableCode",
  "FungibleFaucet",
  "NonFungibleFaucet",
] as const;

/** The same configuration always gives the same account. */
function recipeOf(config: SignerAccountConfig): SignerRecipe {
  if (config.publicKeyCommitment?.length !== 32) {
    throw badField("accountConfig.publicKeyCommitment", "a commitment is 32 bytes.");
  }
  return {
    kind: "signer",
    publicKeyCommitment: config.publicKeyCommitment,
    authScheme: parseAuthScheme(config.authScheme ?? "ecdsa", "accountConfig.authScheme"),
    seed: parseSeed(config.accountSeed ?? new Uint8Array(32), "accountConfig.accountSeed"),
    accountType: parseChoice(config.accountType, "accountConfig.accountType", ACCOUNT_TYPES),
    storageMode: parseStorageMode(
      formats().toPlain("storageMode", config.storageMode),
      "accountConfig.storageMode",
    ),
    components: config.customComponents ?? [],
  };
}

/** Where the chain does not have the account's state, the store only follows its notes. */
async function attachWalletAccount(backend: Backend, id: HexId): Promise<HexId> {
  const { ledger } = backend;
  if (!(await ledger.tags()).some(({ accountId }) => accountId === id)) {
    await trackAccount(backend, id, "accountConfig.importAccountId", true).catch(async (error: unknown) => {
      if (!hasCode(error, "ACCOUNT_NOT_FOUND")) throw error;
      await syncIfNew(backend);
      const tag = { tag: tagOf(id), accountId: id };
      await backend.lock("store", () => lookBack(backend, id).then(() => ledger.track(tag, true)));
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
  const { chain, ledger } = backend;
  const id = walletAccountOf(backend);
  if (!id || !chain.facts.isShared || isPrivateId(id) || (await ledger.head(id))) return;
  if ((await chain.commitmentOf(id, [])).commitment) await trackAccount(backend, id, "accountConfig");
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
  const file = await backend.ledger.deriveAccount(recipeOf(config));
  const { id } = file;
  try {
    await trackAccount(backend, id, "accountConfig", true);
  } catch (error) {
    if (!isPrivateId(id) && !hasCode(error, "ACCOUNT_NOT_FOUND")) throw error;
    await syncIfNew(backend);
    await backend.write(async () => {
      if (await backend.ledger.head(id)) return;
      await lookBack(backend, id);
      // A private account may have been used elsewhere.
      await saveRecords(backend.store, [markUnreconciled(id)]);
      await backend.ledger.addAccount({ kind: "file", file });
      void registerEarly(backend, id);
    });
  }
  return id;
}
