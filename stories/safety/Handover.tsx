import { useBalance, useConsume, useExportNote, useImportNote, useMint, useWaitForNotes } from "miden-hooks";
import { useState } from "react";
import { renderSVG } from "uqr";
import { useCast } from "../kit/accounts";
import { Address, Button, Card, Field, Figure, Page, Stages } from "../kit/ui";
import { fromLink, toLink } from "./note-link";

export function Handover() {
  const { cast, addFaucet, addWallet, isLoading } = useCast<"faucet" | "recipient">("handover");
  const [link, setLink] = useState("");
  const [pasted, setPasted] = useState(() => (location.hash.startsWith("#note=") ? location.href : ""));
  const minting = useMint();
  const consuming = useConsume();
  const { exportNote } = useExportNote();
  const { importNote } = useImportNote();
  const { waitForConsumableNotes } = useWaitForNotes();
  const balance = useBalance({ accountId: cast.recipient, assetId: cast.faucet });

  async function make() {
    const faucetId = cast.faucet ?? (await addFaucet("faucet", "GIFT", 0));
    const targetAccountId = cast.recipient ?? (await addWallet("recipient"));
    const { outputNoteIds } = await minting.mint({ faucetId, targetAccountId, amount: 25n });
    setLink(toLink(await exportNote(outputNoteIds[0], { compact: true })));
  }

  async function claim(accountId: string) {
    const noteId = await importNote(fromLink(pasted));
    await waitForConsumableNotes({ accountId });
    await consuming.consume({ accountId, notes: [noteId] });
  }

  return (
    <Page
      title="Hand over a note"
      lead="The chain holds only a private note's hash. With no transport, its details travel by QR code or link. Only the recipient's account can consume it."
    >
      <div className="columns">
        <Card title="Sender">
          {link ? (
            <>
              <img
                className="qr"
                alt="The link as a QR code"
                src={`data:image/svg+xml,${encodeURIComponent(renderSVG(link, { ecc: "L" }))}`}
              />
              <Field label="Link">
                <input readOnly value={link} onFocus={(event) => event.target.select()} />
              </Field>
            </>
          ) : (
            <p className="muted">Mints 25 GIFT to the recipient, and exports the note.</p>
          )}
          <div className="row">
            <Button disabled={isLoading} onClick={make}>
              Make a private note
            </Button>
            {link && (
              <Button quiet onClick={() => navigator.clipboard.writeText(link)}>
                Copy link
              </Button>
            )}
          </div>
          <Stages stage={minting.stage} waitingOn={minting.waitingOn} />
        </Card>
        <Card title="Recipient" aside={cast.recipient && <Address id={cast.recipient} />}>
          <Figure label="Balance" value={balance.formatted} unit="GIFT" />
          <Field label="Link">
            <input
              placeholder="Paste the link"
              value={pasted}
              onChange={(event) => setPasted(event.target.value)}
            />
          </Field>
          <Button disabled={!pasted || !cast.recipient} onClick={() => claim(cast.recipient!)}>
            Claim
          </Button>
          <Stages stage={consuming.stage} waitingOn={consuming.waitingOn} />
        </Card>
      </div>
    </Page>
  );
}
