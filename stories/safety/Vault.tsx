import {
  useBackupStatus,
  useBalance,
  useConsume,
  useExportStore,
  useMint,
  useSend,
  useVault,
} from "miden-hooks";
import { useEffect, useState } from "react";
import { useCast } from "../kit/accounts";
import { Button, Card, Field, Figure, Page, Stages } from "../kit/ui";

function Password({ value, onChange }: { value: string; onChange: (value: string) => void }) {
  return (
    <Field label="Password">
      <input
        type="password"
        autoComplete="off"
        value={value}
        onChange={(event) => onChange(event.target.value)}
      />
    </Field>
  );
}

const LOOKS = {
  none: ["warm", "Keys in the clear", "Anyone with this disk has the funds. Choose a password or a passkey."],
  locked: ["bad", "Locked", "Balances show and payments arrive. Nothing can be signed."],
  unlocked: ["good", "Unlocked", "It locks itself after five idle minutes, and with every reload."],
};

function LockScreen() {
  const { status, ways, protect, unlock, lock, isLoading } = useVault();
  const [password, setPassword] = useState("");
  const [tone, label, text] = LOOKS[status];
  const enter = status === "none" ? protect : unlock;
  return (
    <Card title="Vault" aside={!isLoading && <span className={`pill ${tone}`}>{label}</span>}>
      <p className="muted">{text}</p>
      {status === "unlocked" ? (
        <Button onClick={lock}>Lock</Button>
      ) : (
        <>
          <Password value={password} onChange={setPassword} />
          <div className="row">
            <Button
              disabled={isLoading || !password}
              onClick={() => enter({ password }).then(() => setPassword(""))}
            >
              {status === "none" ? "Protect" : "Unlock"}
            </Button>
            {(status === "none" || ways.some(({ kind }) => kind === "passkey")) && (
              <Button quiet disabled={isLoading} onClick={() => enter({ passkey: true })}>
                Use a passkey
              </Button>
            )}
          </div>
        </>
      )}
    </Card>
  );
}

function Funds() {
  const { cast, addFaucet, addWallet, isLoading } = useCast<"faucet" | "wallet" | "shop">("vault");
  const [{ mint }, { consume }, { send, stage, waitingOn }] = [useMint(), useConsume(), useSend()];
  const balance = useBalance({ accountId: cast.wallet, assetId: cast.faucet });

  async function fill() {
    const faucetId = cast.faucet ?? (await addFaucet("faucet", "GOLD", 0));
    const accountId = cast.wallet ?? (await addWallet("wallet"));
    if (!cast.shop) await addWallet("shop");
    await consume({
      accountId,
      notes: (await mint({ faucetId, targetAccountId: accountId, amount: 100n })).outputNoteIds,
    });
  }

  return (
    <Card title="Wallet">
      <Figure label="Balance" value={balance.formatted} unit="GOLD" />
      {balance.amount < 10n ? (
        <Button key="fill" disabled={isLoading || balance.isLoading} onClick={fill}>
          Get 100 GOLD
        </Button>
      ) : (
        <Button
          onClick={() => send({ from: cast.wallet!, to: cast.shop!, assetId: cast.faucet!, amount: 10n })}
        >
          Pay 10
        </Button>
      )}
      <Stages stage={stage} waitingOn={waitingOn} />
    </Card>
  );
}

function Reminder() {
  const { lastBackupAt, changedAccountIds: changed } = useBackupStatus();
  const { exportStore } = useExportStore();
  const [password, setPassword] = useState("");
  const [url, setUrl] = useState<string>();
  useEffect(() => () => (url ? URL.revokeObjectURL(url) : undefined), [url]);
  return (
    <Card
      title="Backup"
      aside={
        <span className={changed.length > 0 ? "pill warm" : "pill good"}>
          {changed.length > 0 ? "Due" : "Up to date"}
        </span>
      }
    >
      <Figure
        label="Changed"
        value={changed.length}
        unit={changed.length === 1 ? "account has changed" : "accounts have changed"}
      />
      <p className="muted">
        {lastBackupAt
          ? `The last backup was at ${new Date(lastBackupAt).toLocaleTimeString()}.`
          : "There is no backup yet."}{" "}
        An older one cannot spend from a private account.
      </p>
      <Password value={password} onChange={setPassword} />
      <div className="row">
        <Button
          disabled={!password}
          onClick={async () => setUrl(URL.createObjectURL(new Blob([await exportStore({ password })])))}
        >
          Make a backup
        </Button>
        {url && changed.length === 0 && (
          <a className="quiet" href={url} download="wallet-backup.json">
            Download
          </a>
        )}
      </div>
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
        <Reminder />
      </div>
    </Page>
  );
}
