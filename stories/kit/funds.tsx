import {
  formatAssetAmount,
  useAccount,
  useAutoConsume,
  useBalance,
  useNotes,
  type NoteAsset,
  type UseAutoConsumeOptions,
  type UseConsumeResult,
} from "miden-hooks";
import { Button } from "./controls";
import { Notice } from "./notices";
import { Figure } from "./ui";

export function amounts(assets: NoteAsset[]): string {
  return assets
    .map(({ amount, decimals, symbol }) => `${formatAssetAmount(amount, decimals)} ${symbol ?? "units"}`)
    .join(", ");
}

/** All that an account holds: `assetId` in large, or else its first token, and the others below. */
export function Balance(props: {
  accountId?: string | null;
  assetId?: string;
  label?: string;
  unit?: string;
}) {
  const { accountId, label = "Balance" } = props;
  const { assets, isLoading } = useAccount(accountId ?? undefined);
  const assetId = props.assetId ?? assets[0]?.assetId;
  const balance = useBalance({ accountId, assetId });
  const others = assets.filter((asset) => asset.assetId !== assetId);
  return (
    <>
      <Figure
        label={label}
        value={isLoading || balance.isLoading ? "…" : balance.formatted}
        unit={props.unit ?? balance.symbol}
      />
      {others.length > 0 && <p className="muted">and {amounts(others)}</p>}
      {balance.isLocked && (
        <p className="notice warm">
          This account has moved on since the backup that was restored, so it cannot pay. “Backup and restore”
          has the copy from before.
        </p>
      )}
    </>
  );
}

/** What has been paid to an account, and is not in its balance yet. */
export function Incoming({ accountId }: { accountId?: string | null }) {
  const { consumableNoteSummaries: notes } = useNotes({ accountId: accountId ?? null });
  const assets = notes.flatMap((note) => (note.cost?.length ? [] : note.assets));
  return assets.length > 0 && <p className="incoming">{amounts(assets)} on the way</p>;
}

/** Takes payments as they come, so that a reload between paying and taking strands nothing. */
export function Collect({
  accountId,
  filter,
}: { accountId?: string } & Pick<UseAutoConsumeOptions, "filter">) {
  const { error } = useAutoConsume({ accountId, filter });
  return (
    <>
      <Incoming accountId={accountId} />
      <Notice error={error} />
    </>
  );
}

/** The notes that an account can take, each with what it costs. */
export function Waiting({ accountId, consume }: { accountId: string } & Pick<UseConsumeResult, "consume">) {
  const { consumableNoteSummaries: notes } = useNotes({ accountId, includeCostly: true });
  return (
    <ul className="list" data-empty="No notes are waiting.">
      {notes.map(({ id, assets, cost = [] }) => (
        <li key={id}>
          <span className="row">
            {assets.length > 0 && <span className="pill warm">+{amounts(assets)}</span>}
            {cost.length > 0 && <span className="pill bad">costs {amounts(cost)}</span>}
          </span>
          <Button quiet onClick={() => consume({ accountId, notes: [id], maxOut: cost })}>
            {cost.length > 0 ? "Pay and take" : "Consume"}
          </Button>
        </li>
      ))}
    </ul>
  );
}
