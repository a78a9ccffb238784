/** The wallets that follow from the recovery phrase. */
import type { WalletRecipe } from "../../driver";
import { protocol } from "../../drivers";
import { collection } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import type { StorageMode } from "../../values/options";
import type { Backend } from "../runtime/backend";
import { readPhrase, type Link } from "../signers/phrase";
import { lookBack } from "./track";

/** By `derivedKey`, the wallet that was made there. */
export const derivedWallets = /* @__PURE__ */ collection<HexId>("derived-wallet", "both");

export function derivedKey({ id }: Link, mode: StorageMode, index: number): string {
  return `${id}/${mode}/${index}`;
}

/** Every wallet that a seed can give in one storage mode, the default first. */
export function walletsFrom(seed: Uint8Array, storageMode: StorageMode): WalletRecipe[] {
  return (protocol.limits.hasMutableCode ? [true, false] : [true]).flatMap((mutable) =>
    ([0, 1] as const).map((authScheme) => ({
      kind: "wallet" as const,
      seed,
      storageMode,
      mutable,
      authScheme,
    })),
  );
}

/** Has `add` make a wallet from the first seed that no wallet has. The caller holds the store lock. */
export async function addDerived(
  backend: Backend,
  link: Link,
  mode: StorageMode,
  add: (seed: Uint8Array) => Promise<HexId>,
): Promise<HexId> {
  const { store, ledger } = backend;
  const seedAt = await (await import("../../values/phrase")).walletSeedsOf(await readPhrase(backend, link));
  const [used, { accounts }] = [
    await derivedWallets.ids(store),
    await ledger.snapshot(backend.changes.snapshot),
  ];
  for (let index = 0; ; index++) {
    if (used.includes(derivedKey(link, mode, index))) continue;
    const id = await add(seedAt(mode, index));
    await derivedWallets.save(store, derivedKey(link, mode, index), id);
    // The store may have it from a file, or from a tab that closed just here.
    if (accounts.has(id)) continue;
    // It may have been made before, and been paid, without ever getting on chain.
    if (link.isRecovered) await lookBack(backend, id);
    return id;
  }
}
