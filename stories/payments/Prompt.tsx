import { useAccountLabels, useOutbox, useToken, type Asset } from "miden-hooks";
import type { StandInPrompt } from "miden-hooks/testing";
import { createContext, useContext } from "react";
import { Button, Card } from "../kit/controls";
import { Address } from "../kit/ui";

export interface Question {
  prompt: StandInPrompt;
  answer: (isApproved: boolean) => void;
}

export const QuestionContext = createContext<Question | undefined>(undefined);

function Amount({ assetId, amount }: Omit<Asset, "assetId"> & { assetId: string }) {
  const { format, symbol = "units" } = useToken(assetId);
  return `${format(amount)} ${symbol}`;
}

/** What the open transaction would do. The extension's own prompt shows no amounts, so a page should. */
export function Asking({ lead }: { lead: string }) {
  const { labels } = useAccountLabels();
  const prompts = useOutbox().entries.flatMap(
    (entry) => (entry.kind === "transaction" && entry.prompt) || [],
  );
  return (
    <div role="status">
      {prompts.flatMap(({ pays, receives }, at) => [
        ...pays.flatMap(({ to, assets }, index) =>
          assets.map((asset) => (
            <p key={`${at}/${index}/${asset.assetId}`}>
              {lead} pay <Amount {...asset} /> {to && <>to {labels.get(to) ?? <Address id={to} />}</>}
            </p>
          )),
        ),
        ...receives.map((asset) => (
          <p key={`${at}/${asset.assetId}`}>
            {lead} take in <Amount {...asset} />
          </p>
        )),
      ])}
    </div>
  );
}

/** The answer to a request goes to the page that made it. Once that page has gone, only the user knows of a decline. */
export function NotAsking() {
  const { entries, dismiss } = useOutbox();
  const question = useContext(QuestionContext);
  const open = entries.find((entry) => entry.kind === "transaction" && entry.prompt);
  return (
    open &&
    !question && (
      <Button quiet onClick={() => dismiss(open.transactionId)}>
        My wallet is not asking
      </Button>
    )
  );
}

const REQUESTS: Record<StandInPrompt, string> = {
  connect: "This page asks to see your address, and to propose transactions.",
  transaction: "This page asks you to approve a transaction.",
  sign: "This page asks you to sign a transaction.",
  assets: "This page asks to see your balances.",
  notes: "This page asks to see the payments that wait for you.",
  import: "This page asks to add a private payment to your wallet.",
};

export function Prompt() {
  const question = useContext(QuestionContext);
  return (
    question && (
      <Card title="Stand-in wallet" className="prompt">
        <p>{REQUESTS[question.prompt]}</p>
        {question.prompt === "transaction" && <Asking lead="You would" />}
        <div className="row">
          <Button onClick={() => question.answer(true)}>Approve</Button>
          <Button quiet onClick={() => question.answer(false)}>
            Decline
          </Button>
        </div>
      </Card>
    )
  );
}
