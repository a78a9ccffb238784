import { clearMidenStorage, useAccounts, useRecovery, useSandbox, type RecoverResult } from "miden-hooks";
import { useState } from "react";
import { useChain } from "../kit/chain";
import { Button, Card, Form } from "../kit/controls";
import type { Said } from "../kit/notices";
import { Field, Page } from "../kit/ui";
import { useCloud } from "./cloud";
import { Spender } from "./Spender";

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
  const { status } = useRecovery();
  return (
    <Page
      title="Recovery"
      lead="Write down twelve words, pay, and lose the device. Each transaction is in an encrypted backup before it is sent."
    >
      <div className="columns">
        <Phrase />
        <Spender story="Recovery" title="Private wallet" canFill={status !== "none"} />
        <Mishaps />
      </div>
    </Page>
  );
}
