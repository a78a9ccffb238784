import {
  clearMidenStorage,
  useAccounts,
  useBalance,
  useMint,
  useRecovery,
  useSandbox,
  useSend,
  type RecoverResult,
} from "miden-hooks";
import { useState } from "react";
import { useCast } from "../kit/cast";
import { useChain } from "../kit/chain";
import { Button, Card, Form } from "../kit/controls";
import { Balance, Collect } from "../kit/funds";
import type { Said } from "../kit/notices";
import { Field, Page } from "../kit/ui";
import { useCloud } from "./cloud";

const LOOKS = {
  none: [
    "warm",
    "No phrase",
    "What this device holds is lost with it. Make a phrase, or enter the one you have.",
  ],
  saving: ["warm", "Saving", "The latest changes are on their way to the backup."],
  saved: ["good", "Saved", "Your twelve words bring everything back."],
  behind: ["bad", "Behind", "The backup lacks something. Do not lose this device now."],
};
const accounts = (count: number) => (count === 1 ? "1 account" : `${count} accounts`);

function describeRecovery({ accountIds, behindAccountIds: { length } }: RecoverResult): Said {
  const text = `Recovered ${accounts(accountIds.length)}.`;
  return length === 0
    ? { text, tone: "good" }
    : { text: `${text} The backup is behind for ${accounts(length)}.`, tone: "warm" };
}

function Phrase() {
  const { status, isLoading, create, reveal, recover } = useRecovery();
  const [shown, show] = useState("");
  const [typed, setTyped] = useState("");
  const [tone, label, text] = LOOKS[status];
  if (isLoading) return <Card title="Recovery phrase">…</Card>;
  return (
    <Card title="Recovery phrase" aside={<span className={`pill ${tone}`}>{label}</span>}>
      <p className="muted">{text}</p>
      {status === "none" ? (
        <>
          <Button onClick={() => create().then(show)}>Make a phrase</Button>
          <Form
            submit="Recover"
            onSubmit={() => recover(typed).then((result) => (setTyped(""), show(""), result))}
            done={describeRecovery}
          >
            <Field label="Your words">
              <textarea
                rows={3}
                value={typed}
                autoComplete="off"
                autoCapitalize="off"
                spellCheck={false}
                onChange={(event) => setTyped(event.target.value)}
              />
            </Field>
          </Form>
        </>
      ) : shown ? (
        <>
          <ol className="words" aria-label="The phrase">
            {shown.split(" ").map((word, at) => (
              <li key={at}>{word} </li>
            ))}
          </ol>
          <Button onClick={() => show("")}>I have written it down</Button>
        </>
      ) : (
        <Button quiet onClick={() => reveal().then(show)}>
          Show the phrase
        </Button>
      )}
    </Card>
  );
}

function Funds() {
  const { cast, faucet, wallet } = useCast<"Faucet" | "Wallet" | "Shop">("Recovery");
  const [minting, sending, { status }] = [useMint(), useSend(), useRecovery()];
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
    <Card title="Private wallet" progress={[minting, sending]}>
      <Balance accountId={cast.Wallet} assetId={cast.Faucet} unit="GOLD" />
      <Collect accountId={cast.Wallet} />
      <div className="row">
        <Button quiet disabled={status === "none"} onClick={fill}>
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

function Mishaps() {
  const [{ isDown }, { status }, { loseDevice }, chain] = [
    useCloud(),
    useRecovery(),
    useSandbox(),
    useChain(),
  ];
  const held = useAccounts().accounts.length;
  const lose = () => (chain === "sandbox" ? loseDevice() : clearMidenStorage().then(() => location.reload()));
  return (
    <Card title="Mishaps">
      <label>
        <input
          type="checkbox"
          checked={isDown}
          onChange={(event) => useCloud.setState({ isDown: event.target.checked })}
        />{" "}
        The storage is down
      </label>
      <p className="muted">A payment that cannot be saved is not sent.</p>
      <Button
        quiet
        disabled={status !== "saved"}
        onClick={() => confirm("Have you written down the twelve words?") && lose()}
      >
        Lose this device
      </Button>
      <p className="muted">
        That deletes its {accounts(held)} and their keys, those of the other stories too.
      </p>
    </Card>
  );
}

export function Recovery() {
  return (
    <Page
      title="Recovery"
      lead="Write down twelve words, pay, and lose the device. Each transaction is in an encrypted backup before it is sent."
    >
      <div className="columns">
        <Phrase />
        <Funds />
        <Mishaps />
      </div>
    </Page>
  );
}
