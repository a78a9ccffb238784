import { useMint, useToken } from "miden-hooks";
import { useState } from "react";
import { Card, Form } from "../kit/controls";
import { Address, Field, Figure, Input } from "../kit/ui";
import { NAMES, useWalletCast, type Name } from "./cast";

export function Faucet({ faucetId }: { faucetId: string }) {
  const { wallet } = useWalletCast();
  const [amount, setAmount] = useState("100");
  const [target, setTarget] = useState<Name>("Everyday");
  const gold = useToken(faucetId);
  const minting = useMint();
  const mint = async () =>
    minting.mint({ faucetId, amount: gold.parse(amount), targetAccountId: await wallet(target) });
  return (
    <Card title="Faucet" aside={<Address id={faucetId} />} progress={[minting]}>
      <Figure
        label="Supply"
        value={gold.supply === undefined ? "…" : gold.format(gold.supply)}
        unit={`${gold.symbol ?? ""} minted`}
      />
      <Form submit="Mint" onSubmit={mint} disabled={gold.isLoading}>
        <div className="row">
          <Input label="Amount" inputMode="decimal" value={amount} onChange={setAmount} />
          <Field label="To">
            <select value={target} onChange={(event) => setTarget(event.target.value as Name)}>
              {NAMES.map((name) => (
                <option key={name}>{name}</option>
              ))}
            </select>
          </Field>
        </div>
      </Form>
    </Card>
  );
}
