import {
  useAskWallet,
  useBalance,
  useConsume,
  useMiden,
  useMint,
  useNotes,
  useOutbox,
  useSend,
  useSessionAccount,
  useSigner,
} from "miden-hooks";
import { useCast } from "../kit/accounts";
import { Address, Button, Card, Figure, Page, Stages } from "../kit/ui";

/** The wallet's own prompt shows no amounts, so the page does. */
function Asking() {
  const prompts = useOutbox().entries.flatMap(
    (entry) => (entry.kind === "transaction" && entry.prompt) || [],
  );
  const total = (assets: { amount: bigint }[]) =>
    String(assets.reduce((sum, { amount }) => sum + amount, 0n));
  return (
    <div role="status">
      {prompts.flatMap(({ pays, receives }, at) => [
        ...pays.map(({ to, assets }, index) => (
          <p key={`${at}/${index}`}>
            Your wallet asks to pay {total(assets)} COIN{" "}
            {to && (
              <>
                to <Address id={to} />
              </>
            )}
          </p>
        )),
        receives.length > 0 && <p key={at}>Your wallet asks to take in {total(receives)} COIN</p>,
      ])}
    </div>
  );
}

function Account({ accountId }: { accountId: string }) {
  const { cast, addFaucet, addWallet, isLoading } = useCast<"faucet" | "shop">(`connect:${accountId}`);
  const assetId = cast.faucet;
  const balance = useBalance({ accountId, assetId });
  const { consumableNoteSummaries: waiting } = useNotes({ accountId });
  const [{ mint }, { ask }, consuming, sending] = [useMint(), useAskWallet(), useConsume(), useSend()];
  const session = useSessionAccount({
    assetId,
    fund: (to, key) => sending.send({ from: accountId, to, assetId: assetId!, amount: 20n, ...key }),
  });
  const { stage, waitingOn } = consuming.isLoading || sending.stage === "idle" ? consuming : sending;
  const getCoins = async () =>
    mint({
      faucetId: assetId ?? (await addFaucet("faucet", "COIN", 0)),
      targetAccountId: accountId,
      amount: 100n,
      noteType: "public",
    });
  const pay = async () =>
    sending.send({
      from: accountId,
      to: cast.shop ?? (await addWallet("shop")),
      assetId: assetId!,
      amount: 30n,
    });

  return (
    <>
      <Card title="Account" aside={<Address id={accountId} />}>
        <Figure
          label="Balance"
          value={balance.formatted}
          unit={balance.isEstimate ? "COIN, as far as this app has seen" : "COIN"}
        />
        <div className="row">
          <Button quiet disabled={isLoading} onClick={getCoins}>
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
        <ul className="list" data-empty="No notes are waiting.">
          {waiting.map(({ id, assets }) => (
            <li key={id}>
              <span className="pill warm">+{String(assets[0]?.amount ?? 0)}</span>
              <Button quiet onClick={() => consuming.consume({ accountId, notes: [id] })}>
                Consume
              </Button>
            </li>
          ))}
        </ul>
        <Stages stage={stage} waitingOn={waitingOn} />
        <Asking />
      </Card>
      <Card
        title="Session"
        aside={<span className={session.isReady ? "pill good" : "pill"}>{session.step}</span>}
      >
        <Figure label="Balance" value={String(session.balance)} unit="COIN" />
        <p className="muted">One prompt funds it. After that it plays without any.</p>
        <Button disabled={session.step !== "idle" || balance.amount < 20n} onClick={session.initialize}>
          Fund with 20
        </Button>
      </Card>
    </>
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
        {signerAccountId && <Account key={signerAccountId} accountId={signerAccountId} />}
      </div>
    </Page>
  );
}
