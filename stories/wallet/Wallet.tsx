import { toBech32AccountId, useConsume, useSend, useToken, type NoteVisibility } from "miden-hooks";
import { useState } from "react";
import { Card, Form } from "../kit/controls";
import { Balance, Waiting } from "../kit/funds";
import { Copy } from "../kit/links";
import { Address, Field, Input } from "../kit/ui";
import { NAMES, useWalletCast, type Name } from "./cast";

export function Wallet({ name, accountId }: { name: Name; accountId: string }) {
  const { cast, wallet } = useWalletCast();
  const [amount, setAmount] = useState("30");
  const [address, setAddress] = useState("");
  const [noteType, setNoteType] = useState<NoteVisibility>("private");
  const gold = useToken(cast.Faucet);
  const [sending, consuming] = [useSend(), useConsume()];
  const other = NAMES.find((each) => each !== name)!;
  const send = async () =>
    sending.send({
      from: accountId,
      assetId: cast.Faucet!,
      amount: gold.parse(amount),
      to: address.trim() || (await wallet(other)),
      noteType,
    });
  return (
    <Card title={name} aside={<Address id={accountId} />} progress={[sending, consuming]}>
      <Balance accountId={accountId} assetId={cast.Faucet} />
      <Form
        submit={address.trim() ? "Send" : `Send to ${other}`}
        onSubmit={send}
        disabled={!cast.Faucet || gold.isLoading}
        beside={<Copy text={toBech32AccountId(accountId)}>Copy address</Copy>}
      >
        <Input
          label="To"
          placeholder={`${other}, or paste any address`}
          value={address}
          onChange={setAddress}
        />
        <div className="row">
          <Input label="Amount" inputMode="decimal" value={amount} onChange={setAmount} />
          <Field label="Note">
            <select value={noteType} onChange={(event) => setNoteType(event.target.value as NoteVisibility)}>
              <option value="private">Private</option>
              <option value="public">Public</option>
            </select>
          </Field>
        </div>
      </Form>
      <Waiting accountId={accountId} consume={consuming.consume} />
    </Card>
  );
}
