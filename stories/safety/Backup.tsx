import { useAccounts, useCreateWallet, useExportStore, useImportStore, useMidenClient } from "miden-hooks";
import { useEffect, useState } from "react";
import { Address, Button, Card, Field, Figure, Page } from "../kit/ui";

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

function Store() {
  const { accounts, faucets } = useAccounts();
  const { createWallet } = useCreateWallet();
  return (
    <Card title="This store">
      <Figure
        label="Accounts"
        value={accounts.length}
        unit={accounts.length === 1 ? "account" : "accounts"}
      />
      <ul className="list" data-empty="Nothing to lose yet.">
        {accounts.map((header) => (
          <li key={header.id().toString()}>
            <Address id={header.id().toString()} />
            <span className="pill">{faucets.includes(header) ? "faucet" : "account"}</span>
          </li>
        ))}
      </ul>
      <Button quiet onClick={() => createWallet({ authScheme: "ecdsa" })}>
        Add a wallet
      </Button>
    </Card>
  );
}

function Export() {
  const [password, setPassword] = useState("");
  const [url, setUrl] = useState<string>();
  const { exportStore } = useExportStore();
  useEffect(() => () => (url ? URL.revokeObjectURL(url) : undefined), [url]);
  const make = async () =>
    setUrl(URL.createObjectURL(new Blob([await exportStore({ password: password || undefined })])));
  return (
    <Card
      title="Back up"
      aside={
        <span className={password ? "pill good" : "pill warm"}>
          {password ? "Encrypted" : "Keys in the clear"}
        </span>
      }
    >
      <p className="muted">A private account's state exists only here, so back up after you transact.</p>
      <Password value={password} onChange={(next) => (setPassword(next), setUrl(undefined))} />
      <div className="row">
        <Button onClick={make}>Make a backup</Button>
        {url && (
          <a className="quiet" href={url} download="wallet-backup.json">
            Download
          </a>
        )}
      </div>
    </Card>
  );
}

function Import() {
  const [password, setPassword] = useState("");
  const [file, setFile] = useState<File>();
  const [restored, setRestored] = useState<File>();
  const { importStore } = useImportStore();
  const client = useMidenClient();
  const restore = () =>
    importStore(file!, client.storeIdentifier(), { password }).then(() => setRestored(file));
  return (
    <Card title="Restore" aside={file && restored === file && <span className="pill good">Restored</span>}>
      <p className="muted">The file is checked in full before anything is replaced.</p>
      <Field label="Backup file">
        <input
          type="file"
          accept=".json,application/json"
          onChange={(event) => setFile(event.target.files?.[0])}
        />
      </Field>
      <Password value={password} onChange={setPassword} />
      <Button disabled={!file} onClick={restore}>
        Replace this store
      </Button>
    </Card>
  );
}

export function Backup() {
  return (
    <Page
      title="Backup and restore"
      lead="One file holds the keys, the accounts, the notes and whatever is still on its way."
    >
      <div className="columns">
        <Store />
        <Export />
        <Import />
      </div>
    </Page>
  );
}
