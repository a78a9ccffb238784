import { decodeAccount, type AccountState } from "../../sdk/accounts";
import type { Account } from "../../sdk/types";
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
import { connectedSigner, withSigner } from "../signers/signer";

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
  if (backend.store.isSandbox) return;
  (globalThis.navigator as Partial<Navigator> | undefined)?.storage?.persist?.().catch(ignore);
}

/** Whether new keys go to the signer, which must then be connected. */
export function signerTakesKeys(backend: Backend): boolean {
  return !!backend.miden.signer?.insertKeyCb && !!connectedSigner(backend);
}

export async function newWallet(
  backend: Backend,
  options: CreateWalletOptions,
  external: boolean,
): Promise<AccountState> {
  const wallet = {
    storageMode: parseStorageMode(options.storageMode),
    mutable: options.mutable ?? DEFAULTS.WALLET_MUTABLE,
    authScheme: parseAuthScheme(options.authScheme),
    seed: options.initSeed && parseSeed(options.initSeed, "initSeed"),
    external,
  };
  askForPersistence(backend);
  return decodeAccount(
    await backend.write(() =>
      withSigner(backend, (keystore) => backend.store.engine.run("newWallet", wallet, keystore)),
    ),
  );
}

/** Creates a wallet and its key. It gets on chain with its first transaction. */
export function createWallet(miden: Miden, options: CreateWalletOptions = {}): Promise<Account> {
  return act(miden, async (backend) => {
    requireOptions(options);
    return (await newWallet(backend, options, signerTakesKeys(backend))).account;
  });
}

/** Creates a faucet, the account that issues a token. */
export function createFaucet(miden: Miden, options: CreateFaucetOptions): Promise<Account> {
  return act(miden, async (backend) => {
    requireOptions(options);
    const symbol = options.tokenSymbol;
    if (typeof symbol !== "string" || !/^[A-Z]{1,6}$/.test(symbol)) {
      throw badField("tokenSymbol", `${show(symbol)} is not 1 to 6 capital letters from A to Z.`);
    }
    const faucet = {
      symbol,
      maxSupply: parseAmount(options.maxSupply, "maxSupply"),
      decimals: parseInteger(options.decimals ?? DEFAULTS.FAUCET_DECIMALS, "decimals", 0, 12),
      storageMode: parseStorageMode(options.storageMode),
      authScheme: parseAuthScheme(options.authScheme),
      external: signerTakesKeys(backend),
    };
    askForPersistence(backend);
    const created = await backend.write(() =>
      withSigner(backend, (keystore) => backend.store.engine.run("newFaucet", faucet, keystore)),
    );
    return decodeAccount(created).account;
  });
}
