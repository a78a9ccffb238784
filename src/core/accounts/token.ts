import type { AccountRef } from "../../driver";
import type { HexId } from "../../values/account-id";
import { formatAssetAmount, parseAssetAmount, type Amount } from "../../values/amounts";
import { ignore, within } from "../../values/async";
import { badField, inShort } from "../../values/errors";
import { act } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import { isPrivateId } from "../runtime/ids";
import type { Miden } from "../runtime/miden";
import { AssetCache, rememberedAssets, type AssetMetadata } from "./assets";
import { AccountCache } from "./read";

/** What is known of a token, and its amounts as text. */
export interface Token extends AssetMetadata {
  /** Base units as decimal text, without the symbol. While the decimals are unknown, it stays in base units. */
  format: (amount: Amount) => string;
  /** What a user typed, as base units. It throws while the decimals are unknown, since a guess would move a wrong amount. */
  parse: (text: string) => bigint;
}

/** An error is not held up for longer by a node that is asked for a token's decimals. */
const DECIMALS_WAIT_MS = 2000;

export function unitsOf(decimals: number | undefined): Pick<Token, "format" | "parse"> {
  return {
    format: (amount) => formatAssetAmount(amount, decimals),
    parse(text) {
      if (decimals !== undefined) return parseAssetAmount(text, decimals);
      const reason =
        "the token's decimals are unknown. Wait until it has loaded, or give them in config.tokens.";
      throw inShort("This token's details are not known yet.", badField("amount", reason, "INVALID_AMOUNT"));
    },
  };
}

/** A token's metadata, with `format` and `parse` for its amounts. */
export function getToken(miden: Miden, assetId: AccountRef): Promise<Token> {
  return act(miden, async (backend) => {
    const id = backend.faucetId(assetId, "assetId");
    const metadata = (await backend.part(AssetCache).complete([id])).get(id);
    return { assetId: id, ...metadata, ...unitsOf(metadata?.decimals) };
  });
}

/** Words amounts for a `shortMessage`, as in "13.36 GOLD". Null if only base units could be given. It stores nothing. */
export async function amountWriter(
  backend: Backend,
  id: HexId,
): Promise<((amount: bigint) => string) | null> {
  const { miden, store, chain } = backend;
  const read = async (): Promise<Partial<AssetMetadata> | null | undefined> =>
    (await backend.part(AccountCache).read(id))?.token ??
    (await rememberedAssets.get(store, id)) ??
    (isPrivateId(id) ? null : (await within(chain.fetchAccount(id), DECIMALS_WAIT_MS))?.token);
  const { decimals, symbol = "" } = (await read().catch(ignore)) ?? miden.settings.tokens.get(id) ?? {};
  return decimals === undefined
    ? null
    : (amount) => `${formatAssetAmount(amount, decimals)} ${symbol}`.trim();
}
