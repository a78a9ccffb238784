import type { Account, AccountState, FaucetRecipe, WalletRecipe } from "../../driver";
import { needsNewerSdk, protocol } from "../../drivers";
import { saveRecords } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import { parseAmount, type Amount } from "../../values/amounts";
import { parseFlag, parseInteger, parseSeed } from "../../values/arguments";
import { ignore } from "../../values/async";
import { encodeText } from "../../values/bytes";
import { badField, inShort, show } from "../../values/errors";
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
import { readLink } from "../signers/phrase";
import { connectedSigner, withKeystore, type Keystores } from "../signers/signer";
import { addDerived } from "./derived";
import { registerEarly } from "./invitations";
import { labelling, parseLabel, readLabels } from "./labels";
import { tryToCatchUp } from "./saver";
import { syncIfNew } from "./track";
import { markUnreconciled } from "./unreconciled";

/** What a new account is called. */
export interface LabelOptions {
  /** Its name in `useAccountLabels`. */
  label?: string;
  /**
   * Gives the store's account of this kind that has `label` already, if there is one. Two tabs then get the
   * same.
   * @defaultValue `false`
   */
  reuse?: boolean;
}

/** How a new wallet is kept and signed for. */
export interface CreateWalletOptions extends LabelOptions {
  /**
   * Whether the chain keeps the wallet's balances in the open, or only a hash of them.
   * @defaultValue `"private"`
   */
  storageMode?: StorageMode;
  /**
   * Whether the wallet's code can change. SDK 0.17 ignores it.
   * @defaultValue `true`
   */
  mutable?: boolean;
  /**
   * How it signs: `"falcon"` resists quantum computers, and `"ecdsa"` is proved several times as fast.
   * @defaultValue `"falcon"`
   */
  authScheme?: AuthSchemeInput;
  /** 32 bytes that determine the key and the id. Keep them secret. */
  initSeed?: Uint8Array;
}

/** The token that a new faucet issues, and how its account is kept. */
export interface CreateFaucetOptions extends LabelOptions {
  /** The token's short name, of 1 to 12 capital letters. SDK 0.13 takes up to 6. */
  tokenSymbol: string;
  /**
   * The token's full name, of up to 32 bytes of UTF-8. It needs SDK 0.17.
   * @defaultValue The symbol
   */
  tokenName?: string;
  /** The most that the faucet can ever issue, in base units. */
  maxSupply: Amount;
  /**
   * How many digits of an amount stand after the point, from 0 to 12.
   * @defaultValue `8`
   */
  decimals?: number;
  /**
   * Other people's apps can read the symbol and decimals only of a `"public"` faucet.
   * @defaultValue `"private"`
   */
  storageMode?: StorageMode;
  /**
   * How it signs, `"falcon"` or `"ecdsa"`.
   * @defaultValue `"falcon"`
   */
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

async function findLabelled(
  backend: Backend,
  label: string,
  isFaucet: boolean,
): Promise<AccountState | null> {
  for (const [id, name] of await readLabels(backend)) {
    const state = name === label ? await backend.ledger.account(id) : null;
    if (state?.isFaucet === isFaucet) return state;
  }
  return null;
}

/** `onAdded` runs before any reader hears of the account. */
async function create(
  backend: Backend,
  recipe: WalletRecipe | FaucetRecipe,
  keystores: Keystores,
  options: LabelOptions,
  onAdded?: (id: HexId) => Promise<unknown>,
): Promise<AccountState> {
  const { store, ledger } = backend;
  const [label, reuse] = [parseLabel(options.label), parseFlag(options.reuse, "reuse")];
  if (reuse && !label) throw badField("reuse", "it needs a label to find the account by.");
  askForPersistence(backend);
  await syncIfNew(backend);
  // A session's wallet is made while the vault is locked too, and a signer that takes a key answers for it.
  const isDerived =
    recipe.kind === "wallet" &&
    !recipe.seed &&
    recipe.storageMode !== "network" &&
    !keystores.signer &&
    !onAdded;
  if (isDerived || reuse) await tryToCatchUp(backend);
  return backend.write(async () => {
    const existing = reuse && (await findLabelled(backend, label!, recipe.kind === "faucet"));
    if (existing) return existing;
    const add = (source: typeof recipe): Promise<HexId> =>
      withKeystore(backend, keystores, (keystore) => ledger.addAccount(source, keystore));
    const link = isDerived && (await readLink(backend));
    const id = await (link
      ? addDerived(backend, link, recipe.storageMode, (seed) => add({ ...recipe, seed }))
      : add(recipe));
    // An account from a seed may have a past on chain.
    const isSeeded = recipe.kind === "wallet" ? (recipe.seed ?? link) : recipe.isSeeded;
    await saveRecords(store, [
      ...(isSeeded ? [markUnreconciled(id)] : []),
      ...(label ? [labelling(id, label)] : []),
    ]);
    await onAdded?.(id);
    return (await ledger.account(id))!;
  });
}

export async function newWallet(
  backend: Backend,
  options: CreateWalletOptions,
  keystores: Keystores,
  onAdded?: (id: HexId) => Promise<unknown>,
): Promise<AccountState> {
  const wallet = {
    storageMode: parseStorageMode(options.storageMode),
    mutable: options.mutable ?? DEFAULTS.WALLET_MUTABLE,
    authScheme: parseAuthScheme(options.authScheme),
    seed: options.initSeed && parseSeed(options.initSeed, "initSeed"),
  };
  return create(backend, { kind: "wallet", ...wallet }, keystores, options, onAdded);
}

async function registered(backend: Backend, { id, account }: AccountState): Promise<Account> {
  await registerEarly(backend, id);
  return account;
}

function parseTokenName(name: unknown): string | undefined {
  const most = protocol.limits.nameBytes;
  if (name === undefined) return undefined;
  if (most === 0) throw needsNewerSdk("a token's name", "tokenName");
  if (typeof name === "string" && name && encodeText(name).length <= most) return name;
  throw badField("tokenName", `${show(name)} is not text of 1 to ${most} bytes.`);
}

/** Creates a wallet and its key, from the recovery phrase if there is one. It gets on chain with its first transaction. */
export function createWallet(miden: Miden, options: CreateWalletOptions = {}): Promise<Account> {
  return act(miden, async (backend) => {
    requireOptions(options);
    return registered(backend, await newWallet(backend, options, usualKeystores(backend)));
  });
}

/** Creates a faucet, the account that issues a token. */
export function createFaucet(miden: Miden, options: CreateFaucetOptions): Promise<Account> {
  return act(miden, async (backend) => {
    requireOptions(options);
    const [symbol, { symbolLength, decimals }] = [options.tokenSymbol, protocol.limits];
    if (typeof symbol !== "string" || !/^[A-Z]+$/.test(symbol) || symbol.length > symbolLength) {
      throw inShort(
        `A symbol is 1 to ${symbolLength} capital letters from A to Z.`,
        badField("tokenSymbol", `${show(symbol)} is not 1 to ${symbolLength} capital letters from A to Z.`),
      );
    }
    const faucet = {
      symbol,
      name: parseTokenName(options.tokenName),
      maxSupply: parseAmount(options.maxSupply, "maxSupply"),
      decimals: parseInteger(options.decimals ?? DEFAULTS.FAUCET_DECIMALS, "decimals", 0, decimals),
      storageMode: parseStorageMode(options.storageMode),
      authScheme: parseAuthScheme(options.authScheme),
    };
    const keystores = usualKeystores(backend);
    const isSeeded = !!backend.miden.identity.seed && !keystores.signer;
    return registered(
      backend,
      await create(backend, { kind: "faucet", ...faucet, isSeeded }, keystores, options),
    );
  });
}
