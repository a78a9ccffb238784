import {
  useAccount,
  useAccountLabels,
  useAccounts,
  useCreateWallet,
  useImportStore,
  useToken,
  type ImportStoreResult,
} from "miden-hooks";
import { useState } from "react";
import { useChain } from "../kit/chain";
import { Button, Card, Form } from "../kit/controls";
import { amounts } from "../kit/funds";
import type { Said } from "../kit/notices";
import { Address, Field, Figure, Input, Page } from "../kit/ui";
import { BackupForm } from "./BackupForm";

function Row({ id, isFaucet }: { id: string; isFaucet: boolean }) {
  const { labels } = useAccountLabels();
  const { assets, isLocked } = useAccount(id);
  const { supply = 0n, format, symbol } = useToken(isFaucet ? id : null);
  return (
    <li>
      <span className="grow">{labels.get(id) ?? <Address id={id} />}</span>
      {isLocked && <span className="pill bad">locked</span>}
      <span className="pill">
        {isFaucet ? `${format(supply)} ${symbol ?? ""} issued` : amounts(assets) || "empty"}
      </span>
    </li>
  );
}

function Store() {
  const { accounts, faucets, isLoading } = useAccounts();
  const { createWallet } = useCreateWallet();
  return (
    <Card title="This store">
      <Figure
        label="Accounts"
        value={isLoading ? "…" : accounts.length}
        unit={accounts.length === 1 ? "account" : "accounts"}
      />
      <ul className="list" data-empty="Nothing to lose yet.">
        {accounts.map((header) => (
          <Row key={header.id().toString()} id={header.id().toString()} isFaucet={faucets.includes(header)} />
        ))}
      </ul>
      <Button quiet onClick={() => createWallet({ authScheme: "ecdsa" })}>
        Add a wallet
      </Button>
    </Card>
  );
}

function describeRestore({ leftOut: { length } }: ImportStoreResult): Said {
  if (length === 0) return { text: "Restored. No account was left out.", tone: "good" };
  const lost = length === 1 ? "1 account" : `${length} accounts`;
  return {
    text: `Restored without ${lost} that the file lacks. “Back up” has a copy from before.`,
    tone: "warm",
  };
}

function Restore() {
  const [password, setPassword] = useState("");
  const [file, setFile] = useState<File>();
  const [merge, setMerge] = useState(true);
  const { importStore } = useImportStore();
  return (
    <Card title="Restore">
      <p className="muted">
        The file is checked in full before anything is replaced.{" "}
        {useChain() === "sandbox" &&
          "The sandbox's chain goes back to the file's time, which undoes later payments."}
      </p>
      <Form
        submit="Restore"
        disabled={!file}
        onSubmit={() => importStore(file!, undefined, { password, merge })}
        done={describeRestore}
      >
        <Field label="Backup file">
          <input
            type="file"
            accept=".json,application/json"
            onChange={(event) => setFile(event.target.files?.[0])}
          />
        </Field>
        <Input label="Password" type="password" value={password} onChange={setPassword} />
        <label>
          <input type="checkbox" checked={merge} onChange={(event) => setMerge(event.target.checked)} /> Keep
          the accounts that the file lacks
        </label>
      </Form>
    </Card>
  );
}

export function Backup() {
  return (
    <Page
      title="Backup and restore"
      lead="One file holds the keys, the accounts with their labels, the notes and whatever is still on its way."
    >
      <div className="columns">
        <Store />
        <BackupForm />
        <Restore />
      </div>
    </Page>
  );
}
