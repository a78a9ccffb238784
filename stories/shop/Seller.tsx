import {
  useAutoConsume,
  useCreatePaymentRequest,
  useMint,
  usePaymentRequest,
  usePaymentRequests,
  usePayments,
  type PaymentRequestStatus,
} from "miden-hooks";
import { useState } from "react";
import { Button, Card, Form, ShowMore } from "../kit/controls";
import { download } from "../kit/files";
import { amounts, Balance } from "../kit/funds";
import { ShareLink } from "../kit/links";
import { Notice } from "../kit/notices";
import { Input } from "../kit/ui";
import { PaymentRow, Reference } from "./PaymentRow";
import { useShopCast } from "./cast";

const MENU = { Coffee: 12n, Cake: 20n };
const QUARTER_HOUR = 900_000;
const TONES: Record<PaymentRequestStatus, string> = {
  unpaid: "pill",
  incoming: "pill warm",
  underpaid: "pill bad",
  paid: "pill good",
  overpaid: "pill warm",
};

function Order(props: { uri: string; number: number; isShown: boolean; show: () => void }) {
  const { request, status, received, payments } = usePaymentRequest(props.uri);
  if (!request) return null;
  const remarks = [
    received > 0n && status !== "paid" && `${amounts([{ ...request.asset, amount: received }])} received`,
    payments.some((payment) => payment.status === "recalled") && "a payment was recalled",
    payments.some((payment) => payment.isRefunded) && "a payment was refunded",
    status === "unpaid" && request.isExpired && "expired",
  ].filter(Boolean);
  return (
    <li aria-current={props.isShown}>
      <span className="grow">
        {props.number}. {request.label}
      </span>
      {!props.isShown && (
        <Button quiet onClick={props.show}>
          Show
        </Button>
      )}
      <output aria-label={`Order ${props.number}`} className={TONES[status]}>
        {status}
      </output>
      <small className="muted below">
        {amounts([request.asset])} <Reference of={request} /> {remarks.join(", ")}
      </small>
    </li>
  );
}

function Till({ shop, coin }: { shop: string; coin: string }) {
  const { createPaymentRequest } = useCreatePaymentRequest();
  const { requests } = usePaymentRequests({ accountId: shop });
  const [chosen, choose] = useState<string>();
  const shown = chosen ?? requests[0]?.uri;
  async function sell(label: string, amount: bigint) {
    await createPaymentRequest({
      to: shop,
      assetId: coin,
      amount,
      label,
      expiresAt: Date.now() + QUARTER_HOUR,
    });
    choose(undefined);
  }
  return (
    <>
      <div className="row">
        {Object.entries(MENU).map(([label, amount]) => (
          <Button key={label} onClick={() => sell(label, amount)}>
            {label} for {String(amount)}
          </Button>
        ))}
      </div>
      {shown && <ShareLink fragment={shown} />}
      <ul className="list" data-empty="Orders will show here.">
        {requests.map(({ uri }, at) => (
          <Order
            key={uri}
            uri={uri}
            number={requests.length - at}
            isShown={uri === shown}
            show={() => choose(uri)}
          />
        ))}
      </ul>
    </>
  );
}

/** Only a payment that the shop has consumed counts. While the shop is away, its buyers can recall theirs. */
function Takings({ shop }: { shop: string }) {
  const [isAway, setAway] = useState(() => !!localStorage.getItem(`away:${shop}`));
  const { error } = useAutoConsume({ accountId: shop, enabled: !isAway });
  const { payments, refund, toCsv, ...pages } = usePayments({ accountId: shop, limit: 5 });
  function toggle() {
    localStorage.setItem(`away:${shop}`, isAway ? "" : "yes");
    setAway(!isAway);
  }
  return (
    <Card title="Takings" aside={isAway && <span className="pill warm">away</span>}>
      <Balance accountId={shop} />
      <div className="row">
        <Button quiet onClick={toggle}>
          {isAway ? "Take payments again" : "Stop taking payments"}
        </Button>
        <Button
          quiet
          disabled={payments.length === 0}
          onClick={() => download("takings.csv", toCsv(), "text/csv")}
        >
          Export CSV
        </Button>
      </div>
      <ul className="list" data-empty="Payments will show here.">
        {payments.map((payment) => (
          <PaymentRow key={payment.noteId} payment={payment}>
            {payment.status === "settled" && !payment.isRefunded && (
              <Button quiet onClick={() => refund(payment.noteId)}>
                Refund
              </Button>
            )}
          </PaymentRow>
        ))}
      </ul>
      <ShowMore {...pages} />
      <Notice error={error ?? pages.error} />
    </Card>
  );
}

export function Seller() {
  const { cast, faucet, wallet, isLoading } = useShopCast();
  const minting = useMint();
  const [typed, setTyped] = useState<string>();
  const buyer = typed ?? cast.Buyer ?? "";
  const { Shop: shop, Coin: coin } = cast;
  async function openShop() {
    await faucet("Coin", "COIN", 0);
    await wallet("Shop");
  }
  if (!shop || !coin)
    return (
      <Card title="Seller">
        <p className="muted">Creates the shop's wallet, and a faucet for the coins that it takes.</p>
        <Button disabled={isLoading} onClick={openShop}>
          Open the shop
        </Button>
      </Card>
    );
  return (
    <>
      <Card title="Seller" progress={[minting]}>
        <Till shop={shop} coin={coin} />
        <Form
          submit="Give 100 COIN"
          disabled={!buyer}
          onSubmit={() => minting.mint({ faucetId: coin, targetAccountId: buyer, amount: 100n })}
        >
          <Input
            label="Buyer's address"
            placeholder="To try the shop, a buyer needs coins"
            value={buyer}
            onChange={setTyped}
          />
        </Form>
      </Card>
      <Takings shop={shop} />
    </>
  );
}
