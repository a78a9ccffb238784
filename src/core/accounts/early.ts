/** What a return visit can show while the SDK loads. */
import type { Preview } from "../../driver";
import { loadDriver } from "../../drivers";
import type { HexId } from "../../values/account-id";
import { amountOf } from "../../values/assets";
import type { Host } from "../runtime/backend";
import { isPrivateId } from "../runtime/ids";
import { KnownAssets, rememberedAssets } from "./assets";
import { savedBalances } from "./balances";

interface Token {
  id: HexId;
  facts: { symbol: string; decimals: number } | undefined;
  /** Its faucet is public, or in the store. */
  isKnowable: boolean;
}

async function readToken(store: Preview, id: HexId): Promise<Token> {
  const facts = await rememberedAssets.get(store, id);
  const isKnowable = !!facts || !isPrivateId(id) || !!(await store.ledger.head(id));
  return { id, facts, isKnowable };
}

/** Runs `work` on the store as it lies, and makes the tokens that it names known. Undefined if there is nothing sound to show. */
export async function readEarly<T>(
  miden: Host,
  work: (store: Preview) => Promise<T | undefined>,
  tokensIn: (value: T) => HexId[],
): Promise<T | undefined> {
  const found = await (
    await loadDriver()
  ).preview(miden.identity, async (store) => {
    const value = await work(store);
    const ids = value === undefined ? [] : [...new Set(tokensIn(value))];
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
  const read = async (store: Preview): ReturnType<typeof earlyBalance> => {
    const [head, saved] = await Promise.all([
      store.ledger.head(accountId),
      savedBalances.get(store, accountId),
    ]);
    if (!head || saved?.commitment !== head.commitment) return undefined;
    return { amount: amountOf(saved.assets, assetId), isLocked: head.isLocked, isEstimate: false };
  };
  return readEarly(miden, read, () => [assetId]);
}
