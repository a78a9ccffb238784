import { formatAssetAmount } from "../../values/amounts";
import { toCsv } from "../../values/csv";
import { AssetCache, type AssetBalance } from "../accounts/assets";
import type { HexId } from "../../values/account-id";
import { act } from "../runtime/action";
import type { Miden } from "../runtime/miden";
import { describePayments, selectPayments, type Payment, type PaymentsOptions } from "./payments";

type Cell = string | number | bigint | boolean | null | undefined;

const COLUMNS: Record<string, (payment: Payment, asset: AssetBalance) => Cell> = {
  time: ({ time }) => new Date(time).toISOString(),
  block: ({ block }) => block,
  direction: ({ direction }) => direction,
  status: ({ status }) => status,
  counterparty: ({ counterparty }) => counterparty,
  amount: (_, { amount, decimals }) => (decimals === undefined ? null : formatAssetAmount(amount, decimals)),
  symbol: (_, { symbol }) => symbol,
  base_units: (_, { amount }) => amount,
  token: (_, { assetId }) => assetId,
  token_name: (_, { name }) => name,
  reference: ({ reference }) => reference,
  attachment: ({ attachment }) => attachment?.join(" "),
  refunded: ({ isRefunded }) => isRefunded,
  refund_of: ({ refundOf }) => refundOf,
  note: ({ noteId }) => noteId,
};

/** A line for each token of each payment. */
export function paymentsToCsv(payments: Payment[]): string {
  const cells = Object.values(COLUMNS);
  return toCsv([
    Object.keys(COLUMNS),
    ...payments.flatMap((payment) =>
      payment.assets.map((asset) => cells.map((cell) => String(cell(payment, asset) ?? ""))),
    ),
  ]);
}

/** All of an account's payments that pass the filters, as CSV in which no cell can be a formula. */
export function exportPayments(miden: Miden, options: Omit<PaymentsOptions, "limit">): Promise<string> {
  return act(miden, async (backend) => {
    const payments = await selectPayments(backend, options);
    const ids = new Set(payments.flatMap(({ assets }) => assets.map(({ assetId }) => assetId as HexId)));
    return paymentsToCsv(describePayments(payments, await backend.part(AssetCache).complete([...ids])));
  });
}
