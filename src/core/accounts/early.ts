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

interface Token {
  id: HexId;
  facts: { symbol: string; decimals: number } | undefined;
  /** Its faucet is public, or in the store. */
  isKnowable: boolean;
}

async function readToken(store: Holder, id: HexId): Promise<Token> {
  const facts = await rememberedAssets.get(store, id);
  const isKnowable = !!facts || storageModeOf(id) !== "private" || !!(await storedAssets(store, id));
  return { id, facts, isKnowable };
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
    const tokens = await Promise.all(ids.map((id) => readToken(store, id)));
    return { value, tokens };
  });
  const isAwaited = ({ id, facts, isKnowable }: Token): boolean =>
    !facts && isKnowable && miden.settings.tokens.get(id)?.decimals === undefined;
  // An amount must not show without its decimals first, unless they are never known.
  if (found?.tokens.some(isAwaited)) return undefined;
  for (const { id, facts } of found?.tokens ?? []) miden.part(KnownAssets).add(id, facts ?? null);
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
