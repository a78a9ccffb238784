import { describeRecord } from "../../sdk/notes";
import type { ConsumableNoteRecord, InputNoteRecord } from "../../sdk/types";
import { toBech32AccountId } from "../../values/account-id";
import { formatAssetAmount } from "../../values/amounts";
import type { AssetBalance, AssetMetadata } from "../accounts/assets";

export type NoteAsset = AssetBalance;

export interface NoteSummary {
  id: string;
  assets: NoteAsset[];
  /** An address. */
  sender?: string;
}

/** Null if the record cannot be read, for example after it was freed. */
export function getNoteSummary(
  note: ConsumableNoteRecord | InputNoteRecord,
  getAssetMetadata?: (assetId: string) => AssetMetadata | undefined,
): NoteSummary | null {
  try {
    const { id, assets, sender } = describeRecord(note);
    return {
      id,
      assets: assets.map((asset) => ({ ...getAssetMetadata?.(asset.assetId), ...asset })),
      sender: sender ? toBech32AccountId(sender) : undefined,
    };
  } catch {
    return null;
  }
}

function defaultFormat({ amount, decimals, symbol, assetId }: NoteAsset): string {
  return `${formatAssetAmount(amount, decimals)} ${symbol ?? assetId}`;
}

/** For example `1.5 GOLD + 2 GEM from mtst1…`. A note without assets shows as its id. */
export function formatNoteSummary(
  summary: NoteSummary,
  formatAsset: (asset: NoteAsset) => string = defaultFormat,
): string {
  if (summary.assets.length === 0) return summary.id;
  const assets = summary.assets.map((asset) => formatAsset(asset)).join(" + ");
  return summary.sender ? `${assets} from ${summary.sender}` : assets;
}
