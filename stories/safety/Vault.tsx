import { useVault } from "miden-hooks";
import { Button, Card, Form } from "../kit/controls";
import { Unlock, useNewPassword } from "../kit/passwords";
import { Page } from "../kit/ui";
import { BackupForm } from "./BackupForm";
import { Spender } from "./Spender";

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

export function Vault() {
  return (
    <Page
      title="Lock screen"
      lead="The keys are encrypted on disk, and held in memory only while the vault is unlocked."
    >
      <div className="columns">
        <LockScreen />
        <Spender story="Lock screen" title="Wallet" />
        <BackupForm />
      </div>
    </Page>
  );
}
