import type { Account, AccountState, FaucetRecipe, WalletRecipe } from "../../driver";
import { protocol } from "../../drivers";
import { saveRecords } from "../../platform/records";
import { parseAmount, type Amount } from "../../values/amounts";
import { parseInteger, parseSeed } from "../../values/arguments";
import { ignore } from "../../values/async";
import { badField, show } from "../../values/errors";
import {
  DEFAULTS,
  parseAuthScheme,
  parseStorageMode,
  type AuthSchemeInput,
  type StorageMode,
} from "../../values/options";
import { act, requireOptions } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { connectedSigner, withKeystore, type Keystores } from "../signers/signer";
import { syncIfNew } from "./track";
import { markUnreconciled } from "./unreconciled";

/** How a new wallet is kept and signed for. */
export interface CreateWalletOptions {
  storageMode?: StorageMode;
  mutable?: boolean;
  authScheme?: AuthSchemeInput;
  /** 32 bytes that determine the key and the id. Keep them secret. */
  initSeed?: Uint8Array;
}

/** The token that a new faucet issues, and how its account is kept. */
export interface CreateFaucetOptions {
  tokenSymbol: string;
  maxSupply: Amount;
  decimals?: number;
  storageMode?: StorageMode;
  authScheme?: AuthSchemeInput;
}

/** Asked when the store first holds something to lose, since some browsers prompt the user. */
export function askForPersistence(backend: Backend): void {
  if (!backend.chain.facts.isShared) return;
  (globalThis.navigator as Partial<Navigator> | undefined)?.storage?.persist?.().catch(ignore);
}

/** A signer that takes keys gets them, and must then be connected. */
export function usualKeystores(backend: Backend): Keystores {
  return { signer: !!backend.miden.signer?.insertKeyCb && !!connectedSigner(backend), vault: true };
}

async function create(
  backend: Backend,
  recipe: WalletRecipe | FaucetRecipe,
  keystores: Keystores,
): Promise<AccountState> {
  const { store, ledger } = backend;
  askForPersistence(backend);
  await syncIfNew(backend);
  return backend.write(async () => {
    const id = await withKeystore(backend, keystores, (keystore) => ledger.addAccount(recipe, keystore));
    // An account from a seed may have a past on chain.
    if (recipe.kind === "wallet" ? recipe.seed : recipe.isSeeded)
      await saveRecords(store, [markUnreconciled(id)]);
    return (await ledger.account(id))!;
  });
}

export async function newWallet(
  backend: Backend,
  options: CreateWalletOptions,
  keystores: Keystores,
): Promise<AccountState> {
  const wallet = {
    storageMode: parseStorageMode(options.storageMode),
    mutable: options.mutable ?? DEFAULTS.WALLET_MUTABLE,
    authScheme: parseAuthScheme(options.authScheme),
    seed: options.initSeed && parseSeed(options.initSeed, "initSeed"),
  };
  return create(backend, { kind: "wallet", ...wallet }, keystores);
}

/** Creates a wallet and its key. It gets on chain with its first transaction. */
export function createWallet(miden: Miden, options: CreateWalletOptions = {}): Promise<Account> {
  return act(miden, async (backend) => {
    requireOptions(options);
    return (await newWallet(backend, options, usualKeystores(backend))).account;
  });
}

/** Creates a faucet, the account that issues a token. */
export function createFaucet(miden: Miden, options: CreateFaucetOptions): Promise<Account> {
  return act(miden, async (backend) => {
    requireOptions(options);
    const [symbol, { symbolLength, decimals }] = [options.tokenSymbol, protocol.limits];
    if (typeof symbol !== "string" || !/^[A-Z]+$/.test(symbol) || symbol.length > symbolLength) {
      throw badField(
        "tokenSymbol",
        `${show(symbol)} is not 1 to ${symbolLength} capital letters from A to Z.`,
      );
    }
    const faucet = {
      symbol,
      maxSupply: parseAmount(options.maxSupply, "maxSupply"),
      decimals: parseInteger(options.decimals ?? DEFAULTS.FAUCET_DECIMALS, "decimals", 0, decimals),
      storageMode: parseStorageMode(options.storageMode),
      authScheme: parseAuthScheme(options.authScheme),
    };
    const keystores = usualKeystores(backend);
    const isSeeded = !!backend.miden.identity.seed && !keystores.signer;
    return (await create(backend, { kind: "faucet", ...faucet, isSeeded }, keystores)).account;
  });
}
