import { parseAttachment, type AttachmentInput } from "../../sdk/attachments";
import { loadSentNote } from "../../sdk/notes";
import { paymentRequest } from "../../sdk/requests";
import type { Note } from "../../sdk/types";
import { isFaucetId, storageModeOf, type HexId } from "../../values/account-id";
import { parseAmount, type Amount } from "../../values/amounts";
import { parseInteger, parseList } from "../../values/arguments";
import { amountOf, type Asset } from "../../values/assets";
import { paying } from "../../values/effects";
import { badField } from "../../values/errors";
import { parseNoteType, type NoteVisibility } from "../../values/options";
import type { AccountRef } from "../accounts/read";
import { act, requireOptions } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { lessFee } from "./fees";
import type { Payer, TransactionOptions, TransactionResult } from "./plan";
import { transact } from "./transact";

/** Who pays whom how much, and on what terms. */
export interface SendOptions extends TransactionOptions {
  from: AccountRef;
  to: AccountRef;
  assetId: AccountRef;
  /** Required, unless `sendAll` is set. */
  amount?: Amount;
  noteType?: NoteVisibility;
  /** The block from which the sender can take the note back. */
  recallHeight?: number;
  /** The block before which nobody can consume the note. */
  timelockHeight?: number;
  /** Public, even on a private note. */
  attachment?: AttachmentInput;
  sendAll?: boolean;
  returnNote?: boolean;
  /** Asks the node to consume the note for `to`, a network account. The note is public. */
  networkTarget?: boolean;
}

/** A payment that has been submitted. */
export interface SendResult extends TransactionResult {
  /** Null unless `returnNote` was set. */
  note: Note | null;
}

/** One payment of a `sendMany`. */
export interface MultiSendRecipient {
  to: AccountRef;
  amount: Amount;
  noteType?: NoteVisibility;
  attachment?: AttachmentInput;
}

/** Who pays which token to which recipients. */
export interface MultiSendOptions extends TransactionOptions {
  from: AccountRef;
  assetId: AccountRef;
  recipients: MultiSendRecipient[];
  noteType?: NoteVisibility;
}

/** The protocol's limit for one transaction. */
export const MAX_NOTES = 1024;

export function parseRecipient(backend: Backend, reference: unknown, field: string): HexId {
  const id = backend.accountId(reference, field);
  if (isFaucetId(id))
    throw badField(field, `${id} is a faucet, which could never consume the note.`, "INVALID_ACCOUNT_ID");
  return id;
}

export function requireBalance(
  { assets, isEstimate }: Pick<Payer, "assets" | "isEstimate">,
  assetId: HexId,
  amount: bigint,
  field: string,
): void {
  const balance = amountOf(assets, assetId);
  if (amount > balance && !isEstimate) {
    throw badField(
      field,
      `${amount} is more than the balance of ${balance} (in base units).`,
      "INSUFFICIENT_BALANCE",
    );
  }
}

function parseHeight(height: number | null | undefined, field: string): number | undefined {
  return height === undefined || height === null ? undefined : parseInteger(height, field, 1);
}

function attachmentOf(values: AttachmentInput | undefined, field: string): bigint[] | undefined {
  return values === undefined || values === null ? undefined : parseAttachment(values, field);
}

function networkAttachment(to: HexId, options: SendOptions): "network" {
  if (storageModeOf(to) !== "network")
    throw badField("to", `networkTarget needs a network account, and ${to} is not one.`);
  if (options.attachment) throw badField("attachment", "networkTarget uses the note's only attachment.");
  if (options.noteType === "private") throw badField("noteType", "the node can consume only public notes.");
  return "network";
}

/** Pays one recipient, and delivers the note if it is private. */
export function send(miden: Miden, options: SendOptions): Promise<SendResult> {
  return act(miden, async (backend) => {
    requireOptions(options);
    const from = backend.accountId(options.from, "from");
    const to = parseRecipient(backend, options.to, "to");
    const assetId = backend.faucetId(options.assetId, "assetId");
    const fixedAmount = options.sendAll ? null : parseAmount(options.amount, "amount");
    const recallHeight = parseHeight(options.recallHeight, "recallHeight");
    const timelockHeight = parseHeight(options.timelockHeight, "timelockHeight");
    if (options.attachment && (recallHeight || timelockHeight)) {
      throw badField("attachment", "it cannot be combined with recallHeight or timelockHeight.");
    }
    const noteType = options.networkTarget ? "public" : parseNoteType(options.noteType);
    const attachment = options.networkTarget
      ? networkAttachment(to, options)
      : attachmentOf(options.attachment, "attachment");

    let note: Note | null = null;
    const result = await transact(backend, from, options, {
      field: "from",
      relay: "payments",
      terms: ["send", from, to, assetId, fixedAmount, noteType, attachment, recallHeight, timelockHeight],
      needsBalance: fixedAmount === null,
      async build(state) {
        const requestFor = (assets: Asset[]): ReturnType<typeof paymentRequest> =>
          paymentRequest([{ from, to, assets, noteType, attachment, recallHeight, timelockHeight }]);
        const all = state.assets.filter((asset) => asset.assetId === assetId);
        const amount =
          fixedAmount ??
          amountOf(await lessFee(backend, state, all, (assets) => requestFor(assets).request), assetId);
        if (amount === 0n)
          throw badField(
            "sendAll",
            all.length > 0 ? "the balance does not cover the fee." : "the balance is 0.",
            "INSUFFICIENT_BALANCE",
          );
        requireBalance(state, assetId, amount, "amount");
        const { request, notes } = requestFor([{ assetId, amount }]);
        note = notes[0]!;
        return { request, allowed: paying([{ assetId, amount }]) };
      },
    });
    if (!options.returnNote) return { ...result, note: null };
    return { ...result, note: note ?? (await loadSentNote(backend.store, result.outputNoteIds[0]!)) };
  });
}

/** Pays several recipients with one proof. */
export function sendMany(miden: Miden, options: MultiSendOptions): Promise<TransactionResult> {
  return act(miden, (backend) => {
    requireOptions(options);
    const from = backend.accountId(options.from, "from");
    const assetId = backend.faucetId(options.assetId, "assetId");
    const defaultType = parseNoteType(options.noteType);
    const payments = parseList(options.recipients, "recipients", MAX_NOTES).map((recipient, index) => {
      const field = `recipients[${index}]`;
      return {
        from,
        to: parseRecipient(backend, recipient?.to, `${field}.to`),
        assets: [{ assetId, amount: parseAmount(recipient.amount, `${field}.amount`) }],
        noteType: parseNoteType(recipient.noteType ?? defaultType, `${field}.noteType`),
        attachment: attachmentOf(recipient.attachment, `${field}.attachment`),
      };
    });
    return transact(backend, from, options, {
      field: "from",
      relay: "payments",
      terms: ["sendMany", payments],
      size: { field: "recipients", made: payments.length },
      build(state) {
        requireBalance(
          state,
          assetId,
          amountOf(
            payments.flatMap((payment) => payment.assets),
            assetId,
          ),
          "recipients",
        );
        return {
          request: paymentRequest(payments).request,
          allowed: paying(...payments.map((payment) => payment.assets)),
        };
      },
    });
  });
}
