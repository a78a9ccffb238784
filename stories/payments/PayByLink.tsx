import { useBalance, useClaim, useClaims, useConsume, useCreateClaim, useMint } from "miden-hooks";
import { useState } from "react";
import { renderSVG } from "uqr";
import { useCast } from "../kit/accounts";
import { Address, Button, Card, Field, Figure, Notice, Page, Stages } from "../kit/ui";

const TONES = { pending: "pill", open: "pill good", closed: "pill" };

/** The code goes in the fragment, which never reaches a server. */
const linkTo = (code: string) =>
  `${location.origin}${location.pathname}?id=${new URLSearchParams(location.search).get("id")}#${code}`;

function Sender() {
  const { cast, addFaucet, addWallet, isLoading } = useCast<"faucet" | "sender">("link-sender");
  const [{ mint }, { consume }] = [useMint(), useConsume()];
  const { createClaim, stage, waitingOn } = useCreateClaim();
  const { claims, cancel } = useClaims({ accountId: cast.sender });
  const balance = useBalance({ accountId: cast.sender, assetId: cast.faucet });
  const newest = claims.find(({ status }) => status !== "closed");

  async function fill() {
    const faucetId = cast.faucet ?? (await addFaucet("faucet", "GIFT", 0));
    const accountId = cast.sender ?? (await addWallet("sender"));
    await consume({
      accountId,
      notes: (await mint({ faucetId, targetAccountId: accountId, amount: 100n })).outputNoteIds,
    });
  }

  return (
    <Card title="Sender" aside={cast.sender && <Address id={cast.sender} />}>
      <Figure label="Balance" value={balance.formatted} unit="GIFT" />
      {balance.amount < 25n ? (
        <Button key="fill" disabled={isLoading || balance.isLoading} onClick={fill}>
          Get 100 GIFT
        </Button>
      ) : (
        <Button onClick={() => createClaim({ from: cast.sender!, assetId: cast.faucet!, amount: 25n })}>
          Make a link for 25
        </Button>
      )}
      {newest && (
        <>
          <img
            className="qr"
            style={{ maxWidth: 160 }}
            alt="The link as a QR code"
            src={`data:image/svg+xml,${encodeURIComponent(renderSVG(linkTo(newest.code)))}`}
          />
          <Field label="Link">
            <input readOnly value={linkTo(newest.code)} onFocus={(event) => event.target.select()} />
          </Field>
        </>
      )}
      <ul className="list" data-empty="Your links will show here.">
        {claims.map(({ noteId, assets, status }) => (
          <li key={noteId}>
            <span style={{ flex: 1 }}>{String(assets[0].amount)} GIFT</span>
            {status === "open" && (
              <Button quiet onClick={() => cancel(noteId)}>
                Cancel
              </Button>
            )}
            <span className={TONES[status]}>{status}</span>
          </li>
        ))}
      </ul>
      <Stages stage={stage} waitingOn={waitingOn} />
    </Card>
  );
}

function Visitor() {
  const [link, setLink] = useState(() => (location.hash ? location.href : ""));
  const { cast, addWallet } = useCast<"visitor">("link-visitor");
  const { status, assets, sender, claim, error, stage, waitingOn } = useClaim(link);
  const balance = useBalance({ accountId: cast.visitor, assetId: assets[0]?.assetId });
  return (
    <Card
      title="Someone else"
      aside={cast.visitor ? <Address id={cast.visitor} /> : <span className="pill">no account yet</span>}
    >
      <Figure label="Balance" value={balance.formatted} unit={balance.symbol} />
      <Field label="Link">
        <input placeholder="Paste the link" value={link} onChange={(event) => setLink(event.target.value)} />
      </Field>
      <Notice error={sender ? null : error} />
      {sender && (
        <ul className="list">
          <li>
            <span>
              <strong>{`${assets[0].amount} ${assets[0].symbol ?? "units"}`}</strong> from{" "}
              <Address id={sender} />
            </span>
            <output aria-label="Status" className={TONES[status]}>
              {status}
            </output>
          </li>
        </ul>
      )}
      <Button
        disabled={status !== "open"}
        onClick={async () => claim({ accountId: cast.visitor ?? (await addWallet("visitor")) })}
      >
        Claim into a new wallet
      </Button>
      <Stages stage={stage} waitingOn={waitingOn} />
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
