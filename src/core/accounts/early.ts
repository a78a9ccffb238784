/** What a return visit can show while the SDK loads. */
import type { Holder } from "../../sdk/records";
import { storedAssets, StorePreview } from "../../sdk/stored-rows";
import { storageModeOf, type HexId } from "../../values/account-id";
import { amountOf } from "../../values/assets";
import type { Host } from "../runtime/backend";
import { KnownAssets, rememberedAssets } from "./assets";

class Preview extends StorePreview {
  constructor({ identity }: Host) {
    super(identity);
  }
}

/** Runs `work` on the stored rows, and makes the tokens that it names known. Undefined if there is nothing sound to show. */
export async function readEarly<T>(
  miden: Host,
  work: (store: Holder) => Promise<T | undefined>,
  assetIdsOf: (value: T) => HexId[],
): Promise<T | undefined> {
  const found = await miden.part(Preview).read(async (store) => {
    const value = await work(store);
    const ids = value === undefined ? [] : [...new Set(assetIdsOf(value))];
    return {
      value,
      tokens: await Promise.all(ids.map(async (id) => [id, await rememberedAssets.get(store, id)] as const)),
    };
  });
  // An amount must not show without its decimals first, unless they are never known.
  if (found?.tokens.some(([id, facts]) => !facts && storageModeOf(id) !== "private")) return undefined;
  for (const [id, facts] of found?.tokens ?? []) miden.part(KnownAssets).add(id, facts ?? null);
  return found?.value;
}

export async function earlyBalance(
  miden: Host,
  accountId: HexId,
  assetId: HexId,
): Promise<{ amount: bigint; isLocked: boolean; isEstimate: boolean } | undefined> {
  const held = await readEarly(
    miden,
    (store) => storedAssets(store, accountId),
    () => [assetId],
  );
  return held && { amount: amountOf(held.assets, assetId), isLocked: held.isLocked, isEstimate: false };
}
