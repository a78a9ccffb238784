import type { ConsumableNoteRecord, InputNoteRecord } from "../../driver";
import { formats } from "../../drivers";
import { formatAssetAmount } from "../../values/amounts";
import type { Asset } from "../../values/assets";
import type { AssetBalance, AssetMetadata } from "../accounts/assets";
import { toBech32AccountId } from "../runtime/ids";

/** An amount that a note carries or costs, with what is known of its token. */
export type NoteAsset = AssetBalance;

/** A note as plain data, for showing. */
export interface NoteSummary {
  /** The note's id. */
  id: string;
  /** All that it holds. */
  assets: NoteAsset[];
  /** Its sender's address. */
  sender?: string;
  /** What consuming it takes from the account. Missing while that is unknown, as before a custom script's trial run. */
  cost?: NoteAsset[];
  /** Set for a note that only the wallet has. It may be a plain payment, or an offer that takes any amount. */
  isCostUnknown?: boolean;
}

/** What the hooks have learnt from trial runs, for `getNoteSummary`, which is given only a record. */
const triedCosts = new WeakMap<ConsumableNoteRecord | InputNoteRecord, Asset[]>();

export function withCost<T extends ConsumableNoteRecord | InputNoteRecord>(
  record: T,
  cost: Asset[] | undefined,
): T {
  if (cost?.length) triedCosts.set(record, cost);
  else triedCosts.delete(record);
  return record;
}

/**
 * Gives a note's record as plain data. It is null if the record cannot be read, for example after it was
 * freed.
 */
export function getNoteSummary(
  note: ConsumableNoteRecord | InputNoteRecord,
  getAssetMetadata?: (assetId: string) => AssetMetadata | undefined,
): NoteSummary | null {
  try {
    const { id, assets, sender, price } = formats().toPlain("record", note);
    const describe = (asset: Asset): NoteAsset => ({ ...getAssetMetadata?.(asset.assetId), ...asset });
    const cost = price ?? triedCosts.get(note);
    return {
      id,
      assets: assets.map(describe),
      sender: sender ? toBech32AccountId(sender) : undefined,
      ...(cost && { cost: cost.map(describe) }),
    };
  } catch {
    return null;
  }
}

function defaultFormat({ amount, decimals, symbol, assetId }: NoteAsset): string {
  return `${formatAssetAmount(amount, decimals)} ${symbol ?? assetId}`;
}

/**
 * Writes a note's summary as a line, such as `1 GOLD from mtst1…, costs 5 GEM`. A note without assets shows
 * as its id.
 */
export function formatNoteSummary(
  summary: NoteSummary,
  formatAsset: (asset: NoteAsset) => string = defaultFormat,
): string {
  const list = (assets: NoteAsset[]): string => assets.map((asset) => formatAsset(asset)).join(" + ");
  const { id, assets, sender, cost, isCostUnknown } = summary;
  const content = assets.length === 0 ? id : sender ? `${list(assets)} from ${sender}` : list(assets);
  if (isCostUnknown) return `${content}, cost unknown`;
  return cost?.length ? `${content}, costs ${list(cost)}` : content;
}
