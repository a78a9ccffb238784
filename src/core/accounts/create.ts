import { decodeAccount, withDraftStore, type AccountState } from "../../sdk/accounts";
import { saveRecords } from "../../sdk/records";
import type { Account, Keystore } from "../../sdk/types";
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
import { connectedSigner, withKeyHome, type KeyHomes } from "../signers/signer";
import { doubt } from "./doubts";
import { leaveGenesis } from "./track";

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

/** A signer that takes keys gets them, and must then be connected. */
export function usualKeyHomes(backend: Backend): KeyHomes {
  return { signer: !!backend.miden.signer?.insertKeyCb && !!connectedSigner(backend), vault: true };
}

/** An account from a seed may have a past on chain. */
async function create(
  backend: Backend,
  isSeeded: boolean,
  homes: KeyHomes,
  make: (storeName: string, keystore?: Keystore) => Promise<Uint8Array>,
): Promise<AccountState> {
  askForPersistence(backend);
  await leaveGenesis(backend);
  return backend.write(async () => {
    const state = decodeAccount(
      await withDraftStore(backend.store, (storeName) =>
        withKeyHome(backend, homes, (keystore) => make(storeName, keystore)),
      ),
    );
    if (isSeeded) await saveRecords(backend.store, [doubt(state.id)]);
    return state;
  });
}

export async function newWallet(
  backend: Backend,
  options: CreateWalletOptions,
  homes: KeyHomes,
): Promise<AccountState> {
  const wallet = {
    storageMode: parseStorageMode(options.storageMode),
    mutable: options.mutable ?? DEFAULTS.WALLET_MUTABLE,
    authScheme: parseAuthScheme(options.authScheme),
    seed: options.initSeed && parseSeed(options.initSeed, "initSeed"),
  };
  return create(backend, !!wallet.seed, homes, (storeName, keystore) =>
    backend.store.engine.run("newWallet", { ...wallet, storeName, external: !!keystore }, keystore),
  );
}

/** Creates a wallet and its key. It gets on chain with its first transaction. */
export function createWallet(miden: Miden, options: CreateWalletOptions = {}): Promise<Account> {
  return act(miden, async (backend) => {
    requireOptions(options);
    return (await newWallet(backend, options, usualKeyHomes(backend))).account;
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
    };
    const homes = usualKeyHomes(backend);
    const isSeeded = !!backend.miden.identity.seed && !homes.signer;
    const created = await create(backend, isSeeded, homes, (storeName, keystore) =>
      backend.store.engine.run(
        "newFaucet",
        { ...faucet, storeName, isSeeded, external: !!keystore },
        keystore,
      ),
    );
    return created.account;
  });
}
