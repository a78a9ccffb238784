import { useBalance, useMint, useSend } from "miden-hooks";
import { useCast } from "../kit/cast";
import { Button, Card } from "../kit/controls";
import { Balance, Collect } from "../kit/funds";

/** A wallet that is filled from a faucet, and pays a shop. */
export function Spender({
  story,
  title,
  canFill = true,
}: {
  story: string;
  title: string;
  canFill?: boolean;
}) {
  const { cast, faucet, wallet } = useCast<"Faucet" | "Wallet" | "Shop">(story);
  const [minting, sending] = [useMint(), useSend()];
  const { amount } = useBalance({ accountId: cast.Wallet, assetId: cast.Faucet });
  const fill = async () =>
    minting.mint({
      faucetId: await faucet("Faucet", "GOLD", 0),
      targetAccountId: await wallet("Wallet"),
      amount: 100n,
    });
  const pay = async () =>
    sending.send({ from: cast.Wallet!, to: await wallet("Shop"), assetId: cast.Faucet!, amount: 10n });

  return (
    <Card title={title} progress={[minting, sending]}>
      <Balance accountId={cast.Wallet} assetId={cast.Faucet} unit="GOLD" />
      <Collect accountId={cast.Wallet} />
      <div className="row">
        <Button quiet disabled={!canFill} onClick={fill}>
          Get 100 GOLD
        </Button>
        <Button disabled={amount < 10n} onClick={pay}>
          Pay 10
        </Button>
      </div>
      <Balance accountId={cast.Shop} assetId={cast.Faucet} label="Shop" unit="GOLD at the shop" />
      <Collect accountId={cast.Shop} />
    </Card>
  );
}
