import type { Meta, StoryObj } from "@storybook/react-vite";
import {
  formatAssetAmount,
  parseAssetAmount,
  useActivity,
  useAssetMetadata,
  useBalance,
  useConsume,
  useMint,
  useNotes,
  useNoteTags,
  useRescanNotes,
  useSend,
  useSwap,
  type ActivityEntry,
  type NoteAsset,
  type NoteVisibility,
} from "miden-hooks";
import { useState } from "react";
import { useCast } from "./kit/accounts";
import { Address, Button, Card, Field, Figure, Page, shorten, Stages } from "./kit/ui";
import { walkthrough } from "./kit/walkthrough";

const DECIMALS = 2;
const NAMES = ["Everyday", "Savings"] as const;
type Name = (typeof NAMES)[number];
type Cast = Partial<Record<Name | "Faucet", string>>;

const amounts = (assets: NoteAsset[]) =>
  assets
    .map(({ amount, decimals, symbol }) => `${formatAssetAmount(amount, decimals)} ${symbol ?? "units"}`)
    .join(", ");

function FaucetCard({ faucetId, cast }: { faucetId: string; cast: Cast }) {
  const [amount, setAmount] = useState("100");
  const [target, setTarget] = useState<Name>("Everyday");
  const { mint, stage, waitingOn } = useMint();
  const metadata = useAssetMetadata([faucetId]).assetMetadata.get(faucetId);
  const targetAccountId = cast[target];
  return (
    <Card title="Faucet" aside={<Address id={faucetId} />}>
      <Figure
        label="Supply"
        value={formatAssetAmount(metadata?.supply ?? 0n, DECIMALS)}
        unit={`${metadata?.symbol ?? ""} minted`}
      />
      <div className="row">
        <Field label="Amount">
          <input inputMode="decimal" value={amount} onChange={(event) => setAmount(event.target.value)} />
        </Field>
        <Field label="To">
          <select value={target} onChange={(event) => setTarget(event.target.value as Name)}>
            {NAMES.map((name) => (
              <option key={name}>{name}</option>
            ))}
          </select>
        </Field>
      </div>
      <Button
        disabled={!targetAccountId}
        onClick={() =>
          mint({ faucetId, targetAccountId: targetAccountId!, amount: parseAssetAmount(amount, DECIMALS) })
        }
      >
        Mint
      </Button>
      <Stages stage={stage} waitingOn={waitingOn} />
    </Card>
  );
}

function WalletCard({ name, accountId, cast }: { name: Name; accountId: string; cast: Cast }) {
  const [amount, setAmount] = useState("30");
  const [noteType, setNoteType] = useState<NoteVisibility>("private");
  const balance = useBalance({ accountId, assetId: cast.Faucet });
  const { consumableNoteSummaries: waiting } = useNotes({ accountId, includeCostly: true });
  const sending = useSend();
  const consuming = useConsume();
  const other = NAMES.find((each) => each !== name)!;
  const [to, assetId] = [cast[other], cast.Faucet];
  const { stage, waitingOn } = consuming.isLoading || sending.stage === "idle" ? consuming : sending;
  return (
    <Card title={name} aside={<Address id={accountId} />}>
      <Figure label="Balance" value={balance.formatted} unit={balance.symbol} />
      <div className="row">
        <Field label="Amount">
          <input inputMode="decimal" value={amount} onChange={(event) => setAmount(event.target.value)} />
        </Field>
        <Field label="Note">
          <select value={noteType} onChange={(event) => setNoteType(event.target.value as NoteVisibility)}>
            <option value="private">Private</option>
            <option value="public">Public</option>
          </select>
        </Field>
      </div>
      <Button
        disabled={!to || !assetId}
        onClick={() =>
          sending.send({
            from: accountId,
            to: to!,
            assetId: assetId!,
            noteType,
            amount: parseAssetAmount(amount, DECIMALS),
          })
        }
      >
        Send to {other}
      </Button>
      <ul className="list" data-empty="No notes are waiting.">
        {waiting.map(({ id, assets, cost = [] }) => (
          <li key={id}>
            <span className="row">
              {assets.length > 0 && <span className="pill warm">+{amounts(assets)}</span>}
              {cost.length > 0 && <span className="pill bad">costs {amounts(cost)}</span>}
            </span>
            <Button quiet onClick={() => consuming.consume({ accountId, notes: [id], maxOut: cost })}>
              {cost.length > 0 ? "Pay and take" : "Consume"}
            </Button>
          </li>
        ))}
      </ul>
      <Stages stage={stage} waitingOn={waitingOn} />
    </Card>
  );
}

function Trader({ gold }: { gold: string }) {
  const { cast, isLoading, addFaucet, addWallet } = useCast<"gems" | "trader">("wallet-trader");
  const [{ mint }, { consume }, { swap }] = [useMint(), useConsume(), useSwap()];
  const { addTag } = useNoteTags();
  const { rescan } = useRescanNotes();
  const [progress, setProgress] = useState("");

  async function offer() {
    const faucetId = cast.gems ?? (await addFaucet("gems", "GEM", 0));
    const accountId = cast.trader ?? (await addWallet("trader"));
    setProgress("Getting a gem…");
    const { outputNoteIds } = await mint({ faucetId, targetAccountId: accountId, amount: 1n });
    await consume({ accountId, notes: outputNoteIds });
    setProgress("Making the offer…");
    const { tag } = await swap({
      accountId,
      offeredFaucetId: faucetId,
      offeredAmount: 1n,
      requestedFaucetId: gold,
      requestedAmount: parseAssetAmount("50", DECIMALS),
    });
    await addTag(tag);
    await rescan();
  }

  return (
    <Card title="A note with a price">
      <p className="muted">
        Consuming a note can make an account pay. A wallet that can afford this trader's offer lists it with
        its cost.
      </p>
      <Button quiet disabled={isLoading} onClick={() => offer().finally(() => setProgress(""))}>
        {progress || "Offer 1 GEM for 50 GOLD"}
      </Button>
    </Card>
  );
}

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

function Activity({ name, cast }: { name: keyof Cast; cast: Cast }) {
  const { entries, hasMore, loadMore } = useActivity({ accountId: cast[name], limit: 5 });
  const nameOf = (id: string) => Object.entries(cast).find(([, known]) => known === id)?.[0] ?? shorten(id);
  return (
    <Card title={`${name}'s activity`}>
      <ul className="list" data-empty="Its transactions will show here.">
        {entries.map((entry) => (
          <ActivityRow key={entry.transactionId} entry={entry} nameOf={nameOf} />
        ))}
      </ul>
      {hasMore && (
        <Button quiet onClick={loadMore}>
          Show more
        </Button>
      )}
    </Card>
  );
}

function WalletApp() {
  const { cast, isLoading, addFaucet, addWallet } = useCast<Name | "Faucet">("wallet");
  return (
    <Page
      title="Wallet"
      lead="Create a faucet and two wallets, then mint, consume and send. Every transaction runs in this tab."
    >
      <div className="columns">
        {cast.Faucet ? (
          <FaucetCard faucetId={cast.Faucet} cast={cast} />
        ) : (
          <Card title="Faucet">
            <p className="muted">A faucet issues a token. This one will issue GOLD.</p>
            <Button disabled={isLoading} onClick={() => addFaucet("Faucet", "GOLD", DECIMALS)}>
              Create faucet
            </Button>
          </Card>
        )}
        {NAMES.map((name) =>
          cast[name] ? (
            <WalletCard key={name} name={name} accountId={cast[name]} cast={cast} />
          ) : (
            <Card key={name} title={name}>
              <p className="muted">A private wallet: only this browser knows its balance.</p>
              <Button disabled={isLoading} onClick={() => addWallet(name)}>
                Create wallet
              </Button>
            </Card>
          ),
        )}
      </div>
      {cast.Faucet && <Trader gold={cast.Faucet} />}
      <div className="columns">
        {(["Faucet", ...NAMES] as const).map((name) => (
          <Activity key={name} name={name} cast={cast} />
        ))}
      </div>
    </Page>
  );
}

export default { title: "Wallet", component: WalletApp, parameters: { source: ["Wallet."] } } satisfies Meta;

export const Wallet: StoryObj = {
  play: walkthrough(async (user) => {
    await user.click("Create faucet");
    for (const name of NAMES) await user.click("Create wallet", name);
    await user.click("Mint");
    await user.field("Stage: proving", "Faucet");
    await user.click("Consume", "Everyday");
    await user.reads("Balance", "100", "Everyday");
    await user.fill("Amount", "1,5", "Everyday");
    await user.click("Send to Savings");
    await user.sees(/ambiguous/);
    await user.fill("Amount", "30", "Everyday");
    await user.click("Send to Savings");
    await user.click("Consume", "Savings");
    await user.reads("Balance", "70", "Everyday");
    await user.reads("Balance", "30", "Savings");
    await user.field("Stage: complete", "Savings");
    await user.sees(/received\s+from Everyday/, "Savings's activity");

    await user.click("Offer 1 GEM for 50 GOLD");
    await user.sees("costs 50 GOLD", "Everyday");
  }),
};
