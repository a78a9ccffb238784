import type { ReactElement, ReactNode } from "react";
import { createFaucet, createWallet } from "../core/accounts/create";
import { clearMidenStorage } from "../core/backup/browser-storage";
import { createMiden } from "../core/create";
import { consume } from "../core/payments/consume";
import { mint } from "../core/payments/mint";
import { hostOf } from "../core/runtime/action";
import { parseAccountId } from "../core/runtime/ids";
import { protocol } from "../drivers";
import { overwriteStore, readStore, type Tables } from "../platform/tables";
import { webStorage } from "../platform/web-storage";
import { MidenProvider, type MidenProviderProps } from "../react/MidenProvider";
import type { Amount } from "../values/amounts";
import type { StorageMode } from "../values/options";
import { installEnvironment } from "./environment";

export {
  installStandInWallet,
  type StandInMishap,
  type StandInPrompt,
  type StandInWallet,
  type StandInWalletOptions,
} from "./stand-in-wallet";

installEnvironment();

/** A `MidenProvider` on the sandbox that syncs only when asked to. Use it as Testing Library's `wrapper`. */
export function SandboxProvider({
  config,
  ...props
}: MidenProviderProps & { children?: ReactNode }): ReactElement {
  return <MidenProvider {...props} config={{ autoSyncInterval: 0, ...config, rpcUrl: "sandbox" }} />;
}

/** The sandbox's store and chain at one moment. */
export type SandboxSnapshot = Tables;

/** Leaves no account, note, chain or session behind. Call it while no provider is mounted. */
export async function clearSandbox(): Promise<void> {
  await clearMidenStorage();
  webStorage()?.clear();
}

/** The sandbox's store and chain as they are now, for `restoreSandbox`. */
export async function snapshotSandbox(): Promise<SandboxSnapshot> {
  return (await readStore(protocol.storeNames.sandbox)) ?? {};
}

/** Takes milliseconds, where proving the same state again takes seconds. Call it while no provider is mounted. */
export async function restoreSandbox(snapshot: SandboxSnapshot): Promise<void> {
  const miden = createMiden({ rpcUrl: "sandbox", autoSyncInterval: 0 });
  try {
    const backend = await hostOf(miden).ready();
    await miden.sync();
    await backend.lock("store", () => overwriteStore(backend.store, snapshot));
  } finally {
    await miden.stop();
  }
}

/** The token and the wallets that `seedSandbox` makes. */
export interface SeedOptions {
  /** One wallet is made for each, holding that many base units. */
  balances: Amount[];
  /**
   * The token's short name.
   * @defaultValue `"TEST"`
   */
  tokenSymbol?: string;
  /**
   * The token's decimals.
   * @defaultValue `0`
   */
  decimals?: number;
  /**
   * The most that the faucet can issue.
   * @defaultValue `1_000_000_000n`
   */
  maxSupply?: Amount;
  /**
   * That of the wallets.
   * @defaultValue `"private"`
   */
  storageMode?: StorageMode;
}

/** The hex ids of what `seedSandbox` made. */
export interface Seeded {
  /** The token's faucet. */
  faucetId: string;
  /** The wallets, in the order of `balances`. */
  walletIds: string[];
}

/** Adds an ECDSA faucet and funded ECDSA wallets to the sandbox. Each funded wallet takes two real proofs. */
export async function seedSandbox(options: SeedOptions): Promise<Seeded> {
  const { balances, tokenSymbol = "TEST", decimals = 0, maxSupply = 1_000_000_000n, storageMode } = options;
  const miden = createMiden({ rpcUrl: "sandbox", autoSyncInterval: 0 });
  try {
    const faucet = await createFaucet(miden, {
      tokenSymbol,
      decimals,
      maxSupply,
      storageMode: "public",
      authScheme: "ecdsa",
    });
    const faucetId = parseAccountId(faucet, "faucet");
    const walletIds: string[] = [];
    for (const amount of balances) {
      const accountId = parseAccountId(
        await createWallet(miden, { storageMode, authScheme: "ecdsa" }),
        "wallet",
      );
      walletIds.push(accountId);
      if (Number(amount) === 0) continue;
      const { outputNoteIds } = await mint(miden, { faucetId, targetAccountId: accountId, amount });
      await consume(miden, { accountId, notes: outputNoteIds });
    }
    return { faucetId, walletIds };
  } finally {
    await miden.stop();
  }
}
