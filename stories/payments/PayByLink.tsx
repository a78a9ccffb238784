import { useBalance, useClaim, useClaims, useCreateClaim, useMint, type OwnClaim } from "miden-hooks";
import { useState } from "react";
import { useCast } from "../kit/cast";
import { Button, Card, Form } from "../kit/controls";
import { amounts, Balance, Collect } from "../kit/funds";
import { ShareLink, useOpenedLink } from "../kit/links";
import { Notice } from "../kit/notices";
import { Address, Input, Page } from "../kit/ui";

const TONES = { pending: "pill", open: "pill good", closed: "pill" };
const ENDINGS = { claim: "claimed", cancel: "cancelled" };

const useLinkCast = () => useCast<"Faucet" | "Sender" | "Visitor">("Pay by link");
const stateOf = ({ status, closedBy }: OwnClaim) => (closedBy ? ENDINGS[closedBy] : status);

function Sender() {
  const { cast, faucet, wallet } = useLinkCast();
  const [minting, creating] = [useMint(), useCreateClaim()];
  const { claims, cancel } = useClaims({ accountId: cast.Sender });
  const { amount } = useBalance({ accountId: cast.Sender, assetId: cast.Faucet });
  const [chosen, choose] = useState<string>();
  const unclosed = claims.filter(({ status }) => status !== "closed");
  const shown = unclosed.find(({ noteId }) => noteId === chosen) ?? unclosed[0];

  const fill = async () =>
    minting.mint({
      faucetId: await faucet("Faucet", "GIFT", 0),
      targetAccountId: await wallet("Sender"),
      amount: 100n,
    });
  function makeLink() {
    choose(undefined);
    return creating.createClaim({ from: cast.Sender!, assetId: cast.Faucet!, amount: 25n });
  }

  return (
    <Card title="Sender" aside={cast.Sender && <Address id={cast.Sender} />} progress={[minting, creating]}>
      <Balance accountId={cast.Sender} assetId={cast.Faucet} unit="GIFT" />
      <Collect accountId={cast.Sender} />
      <div className="row">
        <Button quiet onClick={fill}>
          Get 100 GIFT
        </Button>
        <Button disabled={amount < 25n} onClick={makeLink}>
          Make a link for 25
        </Button>
      </div>
      {shown && <ShareLink fragment={shown.code} />}
      <ul className="list" data-empty="Your links will show here.">
        {claims.map((claim) => (
          <li key={claim.noteId} aria-current={claim === shown}>
            <span className="grow">{amounts(claim.assets)}</span>
            {claim.status !== "closed" && claim !== shown && (
              <Button quiet onClick={() => choose(claim.noteId)}>
                Show link
              </Button>
            )}
            {claim.status === "open" && (
              <Button quiet onClick={() => cancel(claim.noteId)}>
                Cancel
              </Button>
            )}
            <span className={TONES[claim.status]}>{stateOf(claim)}</span>
          </li>
        ))}
      </ul>
    </Card>
  );
}

function Visitor() {
  const [link, setLink] = useOpenedLink();
  const { cast, wallet } = useLinkCast();
  const claiming = useClaim(link.trim());
  const { status, assets, sender, error } = claiming;
  return (
    <Card
      title="Someone else"
      aside={cast.Visitor ? <Address id={cast.Visitor} /> : <span className="pill">no account yet</span>}
      progress={[{ ...claiming, status: claiming.transactionStatus }]}
    >
      <Balance accountId={cast.Visitor} />
      <Form
        submit={cast.Visitor ? "Claim" : "Claim into a new wallet"}
        disabled={status !== "open"}
        onSubmit={async () => claiming.claim({ accountId: await wallet("Visitor") })}
      >
        <Input label="Link" placeholder="Paste the link" value={link} onChange={setLink} />
        <Notice error={sender ? null : error} />
        {sender && (
          <ul className="list">
            <li>
              <span>
                <strong>{amounts(assets)}</strong> from <Address id={sender} />
              </span>
              <output aria-label="Status" className={TONES[status]}>
                {status}
              </output>
            </li>
          </ul>
        )}
      </Form>
    </Card>
  );
}

export function PayByLink() {
  return (
    <Page
      title="Pay by link"
      lead="The funds are locked to a secret in the link. Whoever opens it sees the amount without an account. Until it is claimed, the sender can take it back."
    >
      <div className="columns">
        <Sender />
        <Visitor />
      </div>
    </Page>
  );
}
