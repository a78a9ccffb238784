import {
  toBech32AccountId,
  useActivity,
  useConsume,
  useExportNote,
  useImportNote,
  useMint,
  useNotes,
} from "miden-hooks";
import { useEffect, useState } from "react";
import { useCast } from "../kit/cast";
import { useChain } from "../kit/chain";
import { Button, Card, Form, ShowMore } from "../kit/controls";
import { amounts, Balance, Waiting } from "../kit/funds";
import { Copy, ShareLink, useOpenedLink } from "../kit/links";
import { Notice } from "../kit/notices";
import { Address, Input, Page } from "../kit/ui";

const useHandoverCast = () => useCast<"Faucet" | "Recipient">("Hand-over");

/** The store keeps every note that it has sent, so a link can be made again at any time. */
function NoteLink({ noteId }: { noteId: string }) {
  const { exportNote, error } = useExportNote();
  const [file, setFile] = useState<Uint8Array>();
  useEffect(() => void exportNote(noteId, { compact: true }).then(setFile, () => {}), [exportNote, noteId]);
  return file ? (
    <ShareLink fragment={`note=${btoa(String.fromCharCode(...file))}`} />
  ) : (
    <Notice error={error} />
  );
}

function Sender() {
  const { cast, faucet, wallet } = useHandoverCast();
  const [address, setAddress] = useState("");
  const [chosen, choose] = useState<string>();
  const minting = useMint();
  const { entries, hasMore, loadMore } = useActivity({ accountId: cast.Faucet });
  const taken = useNotes({ status: "consumed" }).noteSummaries.map(({ id }) => id);
  const sent = entries.filter(({ status }) => status !== "discarded");
  const untaken = sent.map(({ noteIds }) => noteIds[0]).filter((id) => !taken.includes(id));
  const shown = untaken.find((id) => id === chosen) ?? untaken[0];

  async function make() {
    const targetAccountId = address.trim() || (await wallet("Recipient"));
    const faucetId = await faucet("Faucet", "GIFT", 0);
    choose(undefined);
    await minting.mint({ faucetId, targetAccountId, amount: 25n, handover: true });
  }

  return (
    <Card title="Sender" progress={[minting]}>
      <p className="muted">Mints 25 GIFT to the recipient, and exports the note.</p>
      <Form submit="Make a private note" onSubmit={make}>
        <Input
          label="To"
          placeholder="This page's recipient, or paste any address"
          value={address}
          onChange={setAddress}
        />
      </Form>
      {shown && <NoteLink key={shown} noteId={shown} />}
      <ul className="list" data-empty="Your notes will show here.">
        {sent.map(({ noteIds: [id], assetsOut, counterparties: [to] }) => (
          <li key={id} aria-current={id === shown}>
            <span className="grow">
              {amounts(assetsOut)}{" "}
              {to && (
                <>
                  to <Address id={to} />
                </>
              )}
            </span>
            {taken.includes(id) ? (
              <span className="pill">claimed</span>
            ) : (
              id !== shown && (
                <Button quiet onClick={() => choose(id)}>
                  Show link
                </Button>
              )
            )}
          </li>
        ))}
      </ul>
      <ShowMore hasMore={hasMore} loadMore={loadMore} />
    </Card>
  );
}

function Recipient({ accountId }: { accountId: string }) {
  const [link, setLink] = useOpenedLink();
  const { importNote } = useImportNote();
  const consuming = useConsume();
  // `importNote` reads base64 as it is.
  const claim = async () =>
    consuming.consume({ accountId, notes: [await importNote(link.split("#note=").at(-1)!)] });
  return (
    <Card title="Recipient" aside={<Address id={accountId} />} progress={[consuming]}>
      <Balance accountId={accountId} />
      <Form
        submit="Claim"
        disabled={!link.trim()}
        onSubmit={claim}
        beside={<Copy text={toBech32AccountId(accountId)}>Copy address</Copy>}
      >
        <Input label="Link" placeholder="Paste the link" value={link} onChange={setLink} />
      </Form>
      <Waiting accountId={accountId} consume={consuming.consume} />
      <p className="muted">
        A recipient in the sender's own browser has the note already.{" "}
        {useChain() === "sandbox" && "To see it travel, choose the local node and use two browser profiles."}
      </p>
    </Card>
  );
}

export function Handover() {
  const { cast, wallet, isLoading } = useHandoverCast();
  return (
    <Page
      title="Hand over a note"
      lead="The chain holds only a private note's hash. With no transport, its details travel by QR code or link. Only the recipient's account can consume it."
    >
      <div className="columns">
        <Sender />
        {cast.Recipient ? (
          <Recipient accountId={cast.Recipient} />
        ) : (
          <Card title="Recipient">
            <p className="muted">
              A note is made for one account. Create a wallet, and give its address to the sender.
            </p>
            <Button disabled={isLoading} onClick={() => wallet("Recipient")}>
              Create wallet
            </Button>
          </Card>
        )}
      </div>
    </Page>
  );
}
