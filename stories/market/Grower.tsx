import { usePswapCancelByOrder, usePswapCreate, usePswapLineagesFor, useToken } from "miden-hooks";
import { useState } from "react";
import { Button, Card, Form } from "../kit/controls";
import { amounts, Balance, Collect } from "../kit/funds";
import { Address, Input } from "../kit/ui";
import type { Pair } from "./cast";

export function Grower({ accountId, pair }: { accountId: string; pair: Pair }) {
  const [tea, coin] = [useToken(pair.offeredFaucetId), useToken(pair.requestedFaucetId)];
  const [offered, setOffered] = useState("90");
  const [requested, setRequested] = useState("60");
  const [creating, cancelling] = [usePswapCreate(), usePswapCancelByOrder()];
  const { lineages } = usePswapLineagesFor(accountId);

  const offer = () =>
    creating.pswapCreate({
      accountId,
      ...pair,
      offeredAmount: tea.parse(offered),
      requestedAmount: coin.parse(requested),
      noteType: "public",
    });

  return (
    <Card title="Grower" aside={<Address id={accountId} />} progress={[creating, cancelling]}>
      <Balance accountId={accountId} assetId={pair.offeredFaucetId} />
      <Collect accountId={accountId} />
      <Form submit="Offer" onSubmit={offer}>
        <div className="row">
          <Input
            label={`Sell ${tea.symbol ?? ""}`}
            inputMode="numeric"
            value={offered}
            onChange={setOffered}
          />
          <Input
            label={`For ${coin.symbol ?? ""}`}
            inputMode="numeric"
            value={requested}
            onChange={setRequested}
          />
        </div>
      </Form>
      <ul className="list" data-empty="You have made no order.">
        {lineages.map(({ id, status, offered, offeredLeft, requested, fills }) => (
          <li key={id}>
            {status === "open" || status === "pending" ? (
              <>
                <span>{`${amounts([{ ...offered, amount: offeredLeft }])} of ${offered.amount} left`}</span>
                <Button
                  quiet
                  disabled={status === "pending"}
                  onClick={() => cancelling.pswapCancelByOrder({ orderId: id })}
                >
                  Cancel
                </Button>
              </>
            ) : (
              <>
                <span className="muted">
                  Earned{" "}
                  {amounts([{ ...requested, amount: fills.reduce((sum, { amount }) => sum + amount, 0n) }])}
                </span>
                <span className="pill">{status}</span>
              </>
            )}
          </li>
        ))}
      </ul>
    </Card>
  );
}
