import type { AccountRef, NoteRef, WholeNote } from "../../driver";
import { formats } from "../../drivers";
import type { HexId } from "../../values/account-id";
import { parseAmount, type Amount } from "../../values/amounts";
import { ignore } from "../../values/async";
import { NOTHING, paying } from "../../values/effects";
import { badField, inShort } from "../../values/errors";
import { randomWord } from "../../values/words";
import { amountWriter } from "../accounts/token";
import { inflowOf, loadInput, parseInput, type Input } from "../payments/inputs";
import { requireBalance } from "../payments/send";
import { parseOffer, sendOffer, type SwapOptions, type SwapResult } from "../payments/swap";
import { perform, type Call } from "../pipeline/call";
import type { TransactionOptions, TransactionResult } from "../pipeline/plan";
import { transact } from "../pipeline/transact";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { orderIn } from "./book";
import { OrderWatch } from "./follow";
import { parseOrderId, readOwnOrders, type OwnOrder } from "./lineages";
import { firstNoteOf, isUnfinished, newRecord, orderRecords, Tips } from "./records";

/** An order that has been submitted. */
export interface PswapCreateResult extends SwapResult {
  /** The order's id, which stays the same through all fills. */
  orderId: string;
  /** The order's first note. */
  noteId: string;
}

/** Which account takes an order back. */
export interface PswapCancelOptions extends TransactionOptions {
  /** The account that acts: the taker for a fill, and the maker for a cancellation. */
  accountId: AccountRef;
  /** The order's newest note. */
  note: NoteRef;
}

/** Who pays how much into an order. */
export interface PswapConsumeOptions extends PswapCancelOptions {
  /**
   * How much of the requested token to pay. The account gets the same share of the offered one, rounded down.
   */
  fillAmount: Amount;
  /** An option of `@miden-sdk/react`. Only 0 is taken. */
  noteFillAmount?: Amount;
}

/** Which of the store's own orders to take back. */
export interface PswapCancelByOrderOptions extends TransactionOptions {
  /** What `pswapCreate` gave. */
  orderId: string | bigint;
}

/** Offers one token for another, in an order that any number of takers can fill in parts. */
export function pswapCreate(miden: Miden, options: SwapOptions): Promise<PswapCreateResult> {
  return perform(miden, "pswapCreate", options, async (backend, call) => {
    const orders = formats().orders();
    const offer = parseOffer(backend, options);
    const tag = orders.tagOf(offer.offered.assetId, offer.requested.assetId, offer.noteType);
    let orderId: string | undefined;
    const result = await sendOffer(call, options, { kind: "pswap", offer, tag }, async () => {
      const record = await newRecord(backend, { offer, serialNumber: randomWord() });
      const id = (orderId = backend.part(Tips).of(record).order!.orderId);
      return {
        transaction: { create: [orders.noteOf(offer, record.serialNumber)] },
        records: ({ transactionId }) => [orderRecords.change(id, { ...record, transactionId })],
      };
    }).finally(() => backend.changes.publish("orders").catch(ignore));
    const noteId = result.outputNoteIds[0]!;
    // An earlier call with the same key has made it.
    orderId ??= [...(await orderRecords.all(backend.store))].find(
      ([, record]) => firstNoteOf(record).id === noteId,
    )![0];
    return { ...result, noteId, orderId };
  });
}

/** The store's own orders need not be among the notes that it has received. */
async function loadOrder(backend: Backend, accountId: HexId, input: Input): Promise<WholeNote> {
  const own = [...(await orderRecords.all(backend.store)).values()]
    .filter(isUnfinished)
    .map((record) => backend.part(Tips).of(record))
    .find(({ id }) => id === input.id);
  const note = await loadInput(backend, accountId, { ...input, bytes: input.bytes ?? own?.bytes });
  if (note.order) return note;
  throw badField(input.field, `note ${note.id} is not a partial swap.`, "NOTE_NOT_CONSUMABLE");
}

/** Pays `fillAmount` into an order, and takes that share of what it offers. The rest stays on offer. */
export function pswapConsume(miden: Miden, options: PswapConsumeOptions): Promise<TransactionResult> {
  return perform(miden, "pswapConsume", options, (backend, call) => {
    const orders = formats().orders();
    const accountId = backend.accountId(options.accountId, "accountId");
    const [input, amount] = [parseInput(options.note, "note"), parseAmount(options.fillAmount, "fillAmount")];
    if (options.noteFillAmount)
      throw badField(
        "noteFillAmount",
        "an order is paid from the account, and not from another note.",
        "UNSUPPORTED",
      );
    return transact(call, accountId, options, {
      field: "accountId",
      relay: "all",
      terms: ["pswapConsume", accountId, input.id, amount],
      async build(state) {
        const note = await loadOrder(backend, accountId, input);
        const order = orderIn(note);
        if (!order) throw badField("note", "the order has nothing to give.", "NOTE_NOT_CONSUMABLE");
        if (order.maker === accountId)
          throw inShort(
            "This is your own order.",
            badField("accountId", "it has made this order, and can only cancel it."),
          );
        const [requested, { leastFill }] = [note.price![0]!, order];
        if (amount < leastFill || amount > requested.amount) {
          const write = (await amountWriter(backend, requested.assetId)) ?? String;
          throw inShort(
            `This order takes ${write(leastFill)} to ${write(requested.amount)}.`,
            badField(
              "fillAmount",
              `the order takes ${leastFill} to ${requested.amount} (in base units).`,
              "INVALID_AMOUNT",
            ),
          );
        }
        const paid = { assetId: requested.assetId, amount };
        await requireBalance(backend, state, paid, "fillAmount");
        const { consumed, remainder } = orders.fill(note.bytes, accountId, amount);
        return {
          transaction: { consume: [consumed] },
          allowed: remainder ? paying([paid], remainder.assets) : paying([paid]),
          passesOn: remainder?.assets,
          inputs: [inflowOf(note)],
        };
      },
    });
  });
}

function cancel(
  call: Call,
  accountId: HexId,
  options: TransactionOptions,
  name: string,
  load: () => Promise<WholeNote>,
): Promise<TransactionResult> {
  return transact(call, accountId, options, {
    field: "accountId",
    relay: "payments",
    terms: ["pswapCancel", accountId, name],
    async build() {
      const note = await load();
      if (note.order!.maker !== accountId)
        throw inShort(
          "This is someone else's order.",
          badField("accountId", "only its maker can cancel an order.", "NOTE_NOT_CONSUMABLE"),
        );
      return { transaction: { consume: [note] }, allowed: NOTHING, inputs: [inflowOf(note)] };
    },
  });
}

/** Takes back what is left of an order, given its newest note. */
export function pswapCancel(miden: Miden, options: PswapCancelOptions): Promise<TransactionResult> {
  return perform(miden, "pswapCancel", options, (backend, call) => {
    formats().orders();
    const [accountId, input] = [
      backend.accountId(options.accountId, "accountId"),
      parseInput(options.note, "note"),
    ];
    return cancel(call, accountId, options, input.id, () => loadOrder(backend, accountId, input));
  });
}

/** Takes back what is left of one of the store's own orders, however far it has been filled. */
export function pswapCancelByOrder(
  miden: Miden,
  options: PswapCancelByOrderOptions,
): Promise<TransactionResult> {
  return perform(miden, "pswapCancelByOrder", options, async (backend, call) => {
    const orderId = parseOrderId(options.orderId);
    const read = async (): Promise<OwnOrder> => {
      const order = (await readOwnOrders(backend)).find(({ id }) => id === orderId);
      if (order) return order;
      throw inShort(
        "The order was not found.",
        badField("orderId", `this store has made no order ${orderId}.`, "NOTE_NOT_FOUND"),
      );
    };
    const accountId = (await read()).maker as HexId;
    return cancel(call, accountId, options, orderId, async () => {
      await backend.part(OrderWatch).follow();
      const { status, noteId } = await read();
      if (status === "open" || status === "pending")
        return loadOrder(backend, accountId, { id: noteId, field: "orderId" });
      throw inShort(
        `This order has already been ${status}.`,
        badField("orderId", `the order is ${status}.`, "NOTE_ALREADY_CONSUMED"),
      );
    });
  });
}
