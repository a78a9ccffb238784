import { toBech32AccountId, useConsume, usePay, usePayments, useSend, useSyncState } from "miden-hooks";
import { Button, Card, Form, ShowMore } from "../kit/controls";
import { amounts, Balance, Collect } from "../kit/funds";
import { Copy, useOpenedLink } from "../kit/links";
import { Notice } from "../kit/notices";
import { Address, Input } from "../kit/ui";
import { useShopCast } from "./cast";
import { PaymentRow } from "./PaymentRow";

export function Buyer() {
  const { cast, wallet, isLoading } = useShopCast();
  const from = cast.Buyer;
  const [link, setLink] = useOpenedLink();
  const paying = usePay(link.trim());
  const [sending, recalling] = [useSend(), useConsume()];
  const { payments, ...pages } = usePayments({ accountId: from, limit: 5 });
  const { syncHeight } = useSyncState();
  const { request, isPaid, payment } = paying;
  const isOpen = !!request && !request.isExpired && !isPaid && !payment;

  /** What another wallet might do: any payment with the reference counts towards the order. */
  const payHalf = () =>
    sending.send({
      from: from!,
      to: request!.to,
      assetId: request!.assetId,
      amount: (request!.amount + 1n) / 2n,
      reference: request!.reference,
    });

  return (
    <Card
      title="Buyer"
      aside={from && <Copy text={toBech32AccountId(from)}>Copy address</Copy>}
      progress={[paying, sending, recalling]}
    >
      {from ? (
        <Balance accountId={from} />
      ) : (
        <Button disabled={isLoading} onClick={() => wallet("Buyer")}>
          Create a wallet
        </Button>
      )}
      <Collect accountId={from} />
      <Form
        submit="Pay"
        disabled={!from || !isOpen}
        // A real buyer would leave the shop some hours before a recall.
        onSubmit={() => paying.pay({ from: from!, recallHeight: Math.max(1, syncHeight) })}
        beside={
          <Button quiet disabled={!from || !isOpen} onClick={payHalf}>
            Pay only half
          </Button>
        }
      >
        <Input label="Link" placeholder="Paste the shop's link" value={link} onChange={setLink} />
        <Notice error={request ? null : paying.error} />
        {request && (
          <ul className="list">
            <li>
              <span className="grow">
                <strong>{amounts([request.asset])}</strong> for {request.label ?? "something"}, to{" "}
                <Address id={request.to} />
              </span>
              <output aria-label="Request" className={isPaid ? "pill good" : "pill"}>
                {payment?.isRefunded
                  ? "refunded"
                  : isPaid
                    ? "paid"
                    : (payment?.status ?? (isOpen ? "to pay" : "expired"))}
              </output>
            </li>
          </ul>
        )}
      </Form>
      <ul className="list" data-empty="Payments will show here.">
        {payments.map((each) => (
          <PaymentRow key={each.noteId} payment={each}>
            {each.canRecall && (
              <Button quiet onClick={() => recalling.consume({ accountId: from!, notes: [each.noteId] })}>
                Recall
              </Button>
            )}
          </PaymentRow>
        ))}
      </ul>
      <ShowMore {...pages} />
    </Card>
  );
}
