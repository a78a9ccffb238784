import { usePswapConsume, usePswapOrders, useToken } from "miden-hooks";
import { useState } from "react";
import { Card, Form } from "../kit/controls";
import { amounts, Balance, Collect } from "../kit/funds";
import { Address, Input } from "../kit/ui";
import type { Pair } from "./cast";

export function Buyer({ name, accountId, pair }: { name: string; accountId: string; pair: Pair }) {
  const coin = useToken(pair.requestedFaucetId);
  const [amount, setAmount] = useState("10");
  const { orders } = usePswapOrders(pair);
  const filling = usePswapConsume();
  const [cheapest] = orders;

  // The note is the one on screen. If someone else fills it first, nothing is paid.
  const buy = () =>
    filling.pswapConsume({ accountId, note: cheapest.noteId, fillAmount: coin.parse(amount) });

  return (
    <Card title={name} aside={<Address id={accountId} />} progress={[filling]}>
      <Balance accountId={accountId} assetId={pair.requestedFaucetId} />
      <Collect accountId={accountId} />
      <Form submit="Buy" onSubmit={buy} disabled={!cheapest}>
        <Input
          label={`${coin.symbol ?? ""} to pay`}
          inputMode="numeric"
          value={amount}
          onChange={setAmount}
        />
      </Form>
      <ul className="list" data-empty="Nothing is on offer.">
        {orders.map(({ noteId, offered, requested }) => (
          <li key={noteId}>
            <span>{`${amounts([offered])} for ${amounts([requested])}`}</span>
            {noteId === cheapest.noteId && <span className="pill good">best price</span>}
          </li>
        ))}
      </ul>
    </Card>
  );
}
