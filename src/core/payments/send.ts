import type { AccountRef, Note, Payment, Transaction } from "../../driver";
import { formats, protocol } from "../../drivers";
import type { HexId } from "../../values/account-id";
import { parseAmount, type Amount } from "../../values/amounts";
import { parseFlag, parseInteger, parseList } from "../../values/arguments";
import { amountOf, assetsOf, type Asset } from "../../values/assets";
import { paying } from "../../values/effects";
import { badField, inShort } from "../../values/errors";
import { parseNoteType, type NoteVisibility } from "../../values/options";
import { amountWriter } from "../accounts/token";
import { parseAttachment, type AttachmentInput } from "../notes/attachments";
import { parseReference, serialNumberFor } from "../notes/references";
import { perform, type Call } from "../pipeline/call";
import type { Payer, TransactionOptions, TransactionResult } from "../pipeline/plan";
import { transact } from "../pipeline/transact";
import type { Backend } from "../runtime/backend";
import { isKnownFaucet, tagOf } from "../runtime/ids";
import type { Miden } from "../runtime/miden";
import { minusFee } from "./fees";

/** Who pays whom how much, and how. */
export interface SendOptions extends TransactionOptions {
  /** The account that pays. */
  from: AccountRef;
  /** The account to pay. Prefer its address, since a hex id has no checksum. */
  to: AccountRef;
  /** The token, by its faucet's id. */
  assetId: AccountRef;
  /** How much to pay, in base units. It is required unless `sendAll` is set. */
  amount?: Amount;
  /**
   * Whether the chain shows the note's details. A private one goes through the note transport.
   * @defaultValue `"private"`
   */
  noteType?: NoteVisibility;
  /**
   * The block from which the sender can take the note back.
   * @defaultValue Never
   */
  recallHeight?: number;
  /**
   * The block before which nobody can consume the note.
   * @defaultValue None
   */
  timelockHeight?: number;
  /** Numbers to attach. They are public even on a private note, and cannot be combined with either height. */
  attachment?: AttachmentInput;
  /** A payment request's reference. It is hidden in the note, which must be private. */
  reference?: string;
  /**
   * Pays the whole balance of the token, less any fee.
   * @defaultValue `false`
   */
  sendAll?: boolean;
  /**
   * Puts the note into the result, for an app that hands it over itself.
   * @defaultValue `false`
   */
  returnNote?: boolean;
  /**
   * Lets it share a transaction with other such sends that wait for the same account.
   * @defaultValue `config.mergeSends`
   */
  merge?: boolean;
  /**
   * Asks the node to consume the note for `to`, a network account. The note is then public.
   * @defaultValue `false`
   */
  networkTarget?: boolean;
}

/** A payment that has been submitted. */
export interface SendResult extends TransactionResult {
  /** The note as the SDK's object. Null unless `returnNote` was set. */
  note: Note | null;
}

/** One payment of a `sendMany`. */
export interface MultiSendRecipient {
  /** The account to pay. */
  to: AccountRef;
  /** How much it gets, in base units. */
  amount: Amount;
  /**
   * Whether the chain shows this note's details.
   * @defaultValue That of the call
   */
  noteType?: NoteVisibility;
  /** Numbers to attach, which anyone can read. */
  attachment?: AttachmentInput;
  /** A payment request's reference. It is hidden in the note, which must be private. */
  reference?: string;
}

/** Who pays which token to which recipients. */
export interface MultiSendOptions extends TransactionOptions {
  /** The account that pays. */
  from: AccountRef;
  /** The token, by its faucet's id. */
  assetId: AccountRef;
  /** Who gets how much. Each gets a note of its own. */
  recipients: MultiSendRecipient[];
  /**
   * Whether the chain shows the notes' details.
   * @defaultValue `"private"`
   */
  noteType?: NoteVisibility;
}

export function parseRecipient(backend: Backend, reference: unknown, field: string): HexId {
  const id = backend.accountId(reference, field);
  if (isKnownFaucet(backend.changes.snapshot, id))
    throw inShort(
      "This is the address of a token, which cannot be paid.",
      badField(field, `${id} is a faucet, which could never consume the note.`, "INVALID_ACCOUNT_ID"),
    );
  return id;
}

export async function requireBalance(
  backend: Backend,
  { assets, isEstimate }: Pick<Payer, "assets" | "isEstimate">,
  { assetId, amount }: Asset,
  field: string,
): Promise<void> {
  const balance = amountOf(assets, assetId);
  if (amount <= balance || isEstimate) return;
  const write = await amountWriter(backend, assetId);
  throw inShort(
    write ? `${write(amount)} is more than the balance of ${write(balance)}.` : "The balance is too low.",
    badField(
      field,
      `${amount} is more than the balance of ${balance} (in base units).`,
      "INSUFFICIENT_BALANCE",
    ),
  );
}

export function parseHeight(height: number | null | undefined, field: string): number | undefined {
  return height === undefined || height === null ? undefined : parseInteger(height, field, 1);
}

function attachmentOf(values: AttachmentInput | undefined, field: string): bigint[] | undefined {
  return values === undefined || values === null ? undefined : parseAttachment(values, field);
}

function referenceOf(reference: unknown, noteType: NoteVisibility, field: string): string | undefined {
  if (reference === undefined || reference === null) return undefined;
  if (noteType === "public") throw badField(field, "a public note would show it on chain.");
  return parseReference(reference, field);
}

export function requireNetworkTarget(
  to: HexId | null,
  options: Pick<SendOptions, "attachment" | "noteType">,
  at: string,
): void {
  if (!to || protocol.describeId(to)!.isNetwork === false)
    throw badField(`${at}to`, `networkTarget needs a network account, and ${to ?? "a tag"} is not one.`);
  if (options.attachment) throw badField(`${at}attachment`, "networkTarget uses the note's only attachment.");
  if (options.noteType === "private")
    throw badField(`${at}noteType`, "the node can consume only public notes.");
}

/** A payment's own options. */
export type PaymentOptions = Omit<SendOptions, "from" | "returnNote" | "merge" | keyof TransactionOptions>;

/** `amount` is null for all that there is. */
export type ParsedPayment = Omit<Payment, "assets" | "serialNumber"> & {
  assetId: HexId;
  amount: bigint | null;
  reference?: string;
};

/** `at` starts each field's name. */
export function parsePayment(
  backend: Backend,
  from: HexId,
  options: PaymentOptions,
  at: string = "",
): ParsedPayment {
  const to = parseRecipient(backend, options?.to, `${at}to`);
  const assetId = backend.faucetId(options.assetId, `${at}assetId`);
  const amount = options.sendAll ? null : parseAmount(options.amount, `${at}amount`);
  const recallHeight = parseHeight(options.recallHeight, `${at}recallHeight`);
  const timelockHeight = parseHeight(options.timelockHeight, `${at}timelockHeight`);
  if (options.attachment && (recallHeight || timelockHeight)) {
    throw badField(`${at}attachment`, "it cannot be combined with recallHeight or timelockHeight.");
  }
  if (options.networkTarget) requireNetworkTarget(to, options, at);
  const noteType = options.networkTarget ? "public" : parseNoteType(options.noteType, `${at}noteType`);
  const attachment = options.networkTarget ? "network" : attachmentOf(options.attachment, `${at}attachment`);
  return {
    from,
    to,
    assetId,
    amount,
    noteType,
    attachment,
    recallHeight,
    timelockHeight,
    reference: referenceOf(options.reference, noteType, `${at}reference`),
    askedTag: tagOf(to, options.to),
  };
}

/** An idempotency key stands for one payment, however its payee is written. */
export function withoutAskedTag<T extends { askedTag?: number }>(note: T): T {
  return { ...note, askedTag: undefined };
}

export function withSerialNumber<T extends { reference?: string }>(
  payment: T,
): T & Pick<Payment, "serialNumber"> {
  return { ...payment, serialNumber: serialNumberFor(payment.reference) };
}

export function payableOf({ to, assetId, amount }: ParsedPayment): { to: HexId; assets: Asset[] } {
  return { to, assets: amount === null ? [] : [{ assetId, amount }] };
}

/** All that `state` has of an asset, less the fee of the transaction that `sending` describes. */
export async function allOf(
  backend: Backend,
  state: Payer,
  assetId: HexId,
  sending: (assets: Asset[]) => Transaction,
  field: string,
): Promise<bigint> {
  const all = state.assets.filter((asset) => asset.assetId === assetId);
  const amount = amountOf(await minusFee(backend, state, all, sending), assetId);
  if (amount > 0n) return amount;
  throw inShort(
    all.length > 0 ? "The balance does not cover the fee." : "There is nothing to send.",
    badField(
      field,
      all.length > 0 ? "the balance does not cover the fee." : "the balance is 0.",
      "INSUFFICIENT_BALANCE",
    ),
  );
}

/** Pays one recipient, and delivers the note if it is private. */
export function send(miden: Miden, options: SendOptions): Promise<SendResult> {
  return perform(miden, "send", options, (_backend, call) => sendIn(call, options));
}

/** The same as one step of a call. */
export async function sendIn(call: Call, options: SendOptions): Promise<SendResult> {
  const { backend } = call;
  const from = backend.accountId(options.from, "from");
  const payment = parsePayment(backend, from, options);
  const { assetId } = payment;

  let note: Payment | undefined;
  const asked = { ...options, handover: options.handover ?? !!options.returnNote };
  const result = await transact(call, from, asked, {
    field: "from",
    relay: "payments",
    pays: [payableOf(payment)],
    terms: ["send", withoutAskedTag(payment)],
    needsBalance: payment.amount === null,
    mayMerge:
      parseFlag(options.merge ?? backend.miden.settings.mergeSends, "merge") &&
      payment.amount !== null &&
      payment.attachment !== "network",
    async build(state) {
      const noteOf = (assets: Asset[]): Payment => withSerialNumber({ ...payment, assets });
      const amount =
        payment.amount ??
        (await allOf(backend, state, assetId, (assets) => ({ create: [noteOf(assets)] }), "sendAll"));
      await requireBalance(backend, state, { assetId, amount }, "amount");
      note = noteOf([{ assetId, amount }]);
      return { transaction: { create: [note] }, allowed: paying(note.assets) };
    },
  });
  if (!options.returnNote) return { ...result, note: null };
  const whole = note
    ? formats().describeNote(note)
    : await backend.ledger.wholeNote(result.outputNoteIds[0]!, "sent");
  return { ...result, note: whole && formats().toObject("note", whole.bytes) };
}

/** Pays several recipients with one proof. */
export function sendMany(miden: Miden, options: MultiSendOptions): Promise<TransactionResult> {
  return perform(miden, "sendMany", options, (backend, call) => {
    const from = backend.accountId(options.from, "from");
    const assetId = backend.faucetId(options.assetId, "assetId");
    const defaultType = parseNoteType(options.noteType);
    const payments = parseList(options.recipients, "recipients", protocol.limits.notesPerTransaction).map(
      (recipient, index) => {
        const field = `recipients[${index}]`;
        const to = parseRecipient(backend, recipient?.to, `${field}.to`);
        const noteType = parseNoteType(recipient.noteType ?? defaultType, `${field}.noteType`);
        return {
          from,
          to,
          askedTag: tagOf(to, recipient.to),
          assets: [{ assetId, amount: parseAmount(recipient.amount, `${field}.amount`) }],
          noteType,
          reference: referenceOf(recipient.reference, noteType, `${field}.reference`),
          attachment: attachmentOf(recipient.attachment, `${field}.attachment`),
        };
      },
    );
    return transact(call, from, options, {
      field: "from",
      relay: "payments",
      pays: payments,
      terms: ["sendMany", payments.map(withoutAskedTag)],
      size: { field: "recipients", made: payments.length },
      async build(state) {
        const amount = amountOf(assetsOf(payments), assetId);
        await requireBalance(backend, state, { assetId, amount }, "recipients");
        return {
          transaction: { create: payments.map(withSerialNumber) },
          allowed: paying(...payments.map((payment) => payment.assets)),
        };
      },
    });
  });
}
