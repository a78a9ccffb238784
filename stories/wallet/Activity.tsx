import { toBech32AccountId, useActivity, type ActivityEntry } from "miden-hooks";
import { Card, ShowMore } from "../kit/controls";
import { amounts } from "../kit/funds";
import { shorten } from "../kit/ui";
import { useWalletCast, type Name } from "./cast";

const VERBS = {
  mint: "minted",
  send: "sent",
  consume: "received",
  swap: "swapped",
  batch: "received and sent",
  call: "made a call",
};

function ActivityRow({ entry, nameOf }: { entry: ActivityEntry; nameOf: (id: string) => string }) {
  const { kind, direction, assetsIn, assetsOut, counterparties, status, block } = entry;
  const moved =
    direction === "both"
      ? `${amounts(assetsOut)} for ${amounts(assetsIn)}`
      : amounts(direction === "in" ? assetsIn : assetsOut);
  return (
    <li>
      <span>
        {VERBS[kind]} <strong>{moved}</strong>{" "}
        {counterparties.length > 0 &&
          `${direction === "in" ? "from" : "to"} ${counterparties.map(nameOf).join(", ")}`}
      </span>
      <span className={status === "committed" ? "pill good" : "pill"}>
        {block === null ? status : `block ${block}`}
      </span>
    </li>
  );
}

export function Activity({ name }: { name: Name | "Faucet" }) {
  const { cast } = useWalletCast();
  const { entries, hasMore, loadMore } = useActivity({ accountId: cast[name], limit: 5 });
  const nameOf = (id: string) =>
    Object.entries(cast).find(([, known]) => known === id)?.[0] ?? shorten(toBech32AccountId(id));
  return (
    <Card title={`${name}'s activity`}>
      <ul className="list" data-empty="Its transactions will show here.">
        {entries.map((entry) => (
          <ActivityRow key={entry.transactionId} entry={entry} nameOf={nameOf} />
        ))}
      </ul>
      <ShowMore hasMore={hasMore} loadMore={loadMore} />
    </Card>
  );
}
