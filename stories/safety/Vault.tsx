import { useBalance, useMint, useSend, useVault } from "miden-hooks";
import { useCast } from "../kit/cast";
import { Button, Card, Form } from "../kit/controls";
import { Balance, Collect } from "../kit/funds";
import { Unlock, useNewPassword } from "../kit/passwords";
import { Page } from "../kit/ui";
import { BackupForm } from "./BackupForm";

const LOOKS = {
  none: ["warm", "Keys in the clear", "Anyone with this disk has the funds. Choose a password or a passkey."],
  locked: ["bad", "Locked", "Balances show and payments arrive. Nothing can be signed."],
  unlocked: ["good", "Unlocked", "It locks itself after five idle minutes, and with every reload."],
};

function Protect() {
  const { protect } = useVault();
  const password = useNewPassword();
  return (
    <Form
      submit="Protect"
      onSubmit={() => protect({ password: password.read() })}
      beside={
        <Button quiet onClick={() => protect({ passkey: true })}>
          Use a passkey
        </Button>
      }
    >
      {password.fields}
    </Form>
  );
}

function LockScreen() {
  const { status, ways, unlock, lock, isLoading } = useVault();
  const [tone, label, text] = LOOKS[status];
  if (isLoading) return <Card title="Vault">…</Card>;
  return (
    <Card title="Vault" aside={<span className={`pill ${tone}`}>{label}</span>}>
      <p className="muted">{text}</p>
      {status === "none" && <Protect />}
      {status === "locked" && (
        <Unlock unlock={unlock} hasPasskey={ways.some(({ kind }) => kind === "passkey")} />
      )}
      {status === "unlocked" && <Button onClick={lock}>Lock</Button>}
    </Card>
  );
}

function Funds() {
  const { cast, faucet, wallet } = useCast<"Faucet" | "Wallet" | "Shop">("Lock screen");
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
    <Card title="Wallet" progress={[minting, sending]}>
      <Balance accountId={cast.Wallet} assetId={cast.Faucet} unit="GOLD" />
      <Collect accountId={cast.Wallet} />
      <div className="row">
        <Button quiet onClick={fill}>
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

export function Vault() {
  return (
    <Page
      title="Lock screen"
      lead="The keys are encrypted on disk, and held in memory only while the vault is unlocked."
    >
      <div className="columns">
        <LockScreen />
        <Funds />
        <BackupForm />
      </div>
    </Page>
  );
}
