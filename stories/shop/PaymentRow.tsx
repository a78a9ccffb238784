import type { Payment } from "miden-hooks";
import type { ReactNode } from "react";
import { amounts } from "../kit/funds";

const TONES = { incoming: "pill warm", sent: "pill", settled: "pill good", recalled: "pill bad" };

export function Reference({ of: { reference } }: { of: { reference: string | null } }) {
  return (
    reference && (
      <code className="muted" title={reference}>
        #{reference.slice(2, 6)}
      </code>
    )
  );
}

export function PaymentRow({ payment, children }: { payment: Payment; children: ReactNode }) {
  const { direction, assets, status, isRefunded, refundOf } = payment;
  return (
    <li>
      <span className="grow">
        {direction === "in" ? "+" : "−"}
        {amounts(assets)} {refundOf && "refund "}
        <Reference of={payment} />
      </span>
      {children}
      <span className={isRefunded ? "pill" : TONES[status]}>{isRefunded ? "refunded" : status}</span>
    </li>
  );
}
