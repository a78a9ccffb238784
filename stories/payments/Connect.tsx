import {
  useAskWallet,
  useBalance,
  useConsume,
  useMiden,
  useMint,
  useSend,
  useSessionAccount,
  useSigner,
} from "miden-hooks";
import { useCast } from "../kit/cast";
import { Button, Card } from "../kit/controls";
import { Balance, Collect, Incoming, Waiting } from "../kit/funds";
import { Notice } from "../kit/notices";
import { Address, Figure, Page } from "../kit/ui";
import { Asking, NotAsking, Prompt } from "./Prompt";

const useConnectCast = () => useCast<"Faucet" | "Shop">("Connect");

function Account({ accountId }: { accountId: string }) {
  const { cast, faucet, wallet } = useConnectCast();
  const balance = useBalance({ accountId, assetId: cast.Faucet });
  const [minting, consuming, sending, { ask }] = [useMint(), useConsume(), useSend(), useAskWallet()];
  const getCoins = async () =>
    minting.mint({
      faucetId: await faucet("Faucet", "COIN", 0),
      targetAccountId: accountId,
      amount: 100n,
      noteType: "public",
    });
  const pay = async () =>
    sending.send({ from: accountId, to: await wallet("Shop"), assetId: cast.Faucet!, amount: 30n });

  return (
    <Card title="Account" aside={<Address id={accountId} />} progress={[minting, consuming, sending]}>
      <Balance
        accountId={accountId}
        assetId={cast.Faucet}
        unit={balance.isEstimate ? "COIN, as far as this app has seen" : "COIN"}
      />
      <div className="row">
        <Button quiet onClick={getCoins}>
          Get 100 COIN
        </Button>
        <Button disabled={balance.amount < 30n} onClick={pay}>
          Pay 30
        </Button>
        {balance.isEstimate && (
          <Button quiet onClick={() => ask("assets")}>
            Ask the wallet
          </Button>
        )}
      </div>
      <Waiting accountId={accountId} consume={consuming.consume} />
      <Asking lead="Your wallet asks to" />
      {!sending.isLoading && !consuming.isLoading && <NotAsking />}
    </Card>
  );
}

function Session({ accountId }: { accountId: string }) {
  const assetId = useConnectCast().cast.Faucet;
  const { amount } = useBalance({ accountId, assetId });
  const funding = useSend();
  const session = useSessionAccount({
    assetId,
    owner: accountId,
    fund: (to, key) => funding.send({ from: accountId, to, assetId: assetId!, amount: 20n, ...key }),
  });
  return (
    <Card
      title="Session"
      aside={<span className={session.isReady ? "pill good" : "pill"}>{session.step}</span>}
      progress={[funding]}
    >
      <Figure label="Balance" value={String(session.balance)} unit="COIN" />
      <Incoming accountId={session.sessionAccountId} />
      <p className="muted">One prompt funds it. After that it plays without any.</p>
      <div className="row">
        <Button
          disabled={!session.error && (session.step !== "idle" || amount < 20n)}
          // The hook's own error also covers a set-up that went on by itself after a reload.
          onClick={() => session.initialize().catch(() => {})}
        >
          Fund with 20
        </Button>
        <Button
          quiet
          disabled={session.balance === 0n && !session.isSweepUnfinished}
          onClick={() => session.sweep()}
        >
          Give it back
        </Button>
      </div>
      <Notice error={session.error} />
    </Card>
  );
}

function Shop() {
  const { cast } = useConnectCast();
  return (
    <Card title="Shop">
      <Balance accountId={cast.Shop} assetId={cast.Faucet} unit="COIN" />
      <Collect accountId={cast.Shop} />
    </Card>
  );
}

export function Connect() {
  const signer = useSigner()!;
  const { signerAccountId } = useMiden();
  return (
    <Page
      title="Connect a wallet"
      lead="The same hooks, with the account in Miden Wallet. This page builds each transaction, and the wallet executes it. Without the extension, a stand-in takes its place."
    >
      <div className="columns">
        <div className="stack">
          <Card
            title={signer.name}
            aside={<span className={signer.isConnected ? "pill good" : "pill"}>{signer.status}</span>}
          >
            <p className="muted">The keys stay in the wallet, which asks before each transaction.</p>
            <Button
              quiet={signer.isConnected}
              onClick={signer.isConnected ? signer.disconnect : signer.connect}
            >
              {signer.isConnected ? "Disconnect" : "Connect"}
            </Button>
          </Card>
          {signerAccountId && <Shop />}
        </div>
        {signerAccountId && <Account key={signerAccountId} accountId={signerAccountId} />}
        {signerAccountId && <Session key={`session ${signerAccountId}`} accountId={signerAccountId} />}
      </div>
      <Prompt />
    </Page>
  );
}
