import { useBalance, useMint, useNotes, useSwap, useToken } from "miden-hooks";
import { Button, Card } from "../kit/controls";
import { amounts, Balance, Collect } from "../kit/funds";
import { useWalletCast } from "./cast";

export function Trader({ goldId }: { goldId: string }) {
  const { cast, faucet, wallet } = useWalletCast();
  const gold = useToken(goldId);
  const gems = useBalance({ accountId: cast.Trader, assetId: cast.Gems });
  const { noteSummaries: offers } = useNotes({ sender: cast.Trader, status: "committed" });
  const [minting, swapping] = [useMint(), useSwap()];

  const getGem = async () =>
    minting.mint({
      faucetId: await faucet("Gems", "GEM", 0),
      targetAccountId: await wallet("Trader"),
      amount: 1n,
    });
  const offer = () =>
    swapping.swap({
      accountId: cast.Trader!,
      offeredFaucetId: cast.Gems!,
      offeredAmount: 1n,
      requestedFaucetId: goldId,
      requestedAmount: gold.parse("50"),
      addTag: true,
    });

  return (
    <Card title="A note with a price" progress={[minting, swapping]}>
      <p className="muted">
        Consuming a note can make an account pay. A wallet that can afford this trader's offer lists it with
        its cost.
      </p>
      <Balance accountId={cast.Trader} assetId={goldId} label="Trader's balance" unit="GOLD at the trader" />
      <Collect accountId={cast.Trader} />
      {cast.Trader && offers.length > 0 && <p>On offer: {amounts(offers.flatMap(({ assets }) => assets))}</p>}
      <div className="row">
        <Button quiet onClick={getGem}>
          Get a gem
        </Button>
        <Button quiet disabled={gems.amount === 0n} onClick={offer}>
          Offer 1 GEM for 50 GOLD
        </Button>
      </div>
    </Card>
  );
}
