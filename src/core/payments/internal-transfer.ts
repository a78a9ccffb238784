import type { AccountRef } from "../../driver";
import { protocol } from "../../drivers";
import type { Amount } from "../../values/amounts";
import { parseList } from "../../values/arguments";
import { badField } from "../../values/errors";
import type { NoteVisibility } from "../../values/options";
import { requireRegistered } from "../accounts/invitations";
import { isOwnAccount } from "../accounts/read";
import { awaitBlock } from "../history/transactions";
import { subKey } from "../journal/intents";
import { perform, type Call } from "../pipeline/call";
import type { TransactionOptions, TransactionResult } from "../pipeline/plan";
import type { Miden } from "../runtime/miden";
import { batchIn } from "./batch";
import { parseRecipient, sendIn } from "./send";

/** What goes from one account of this store through others, in order. */
export interface InternalTransferChainOptions extends TransactionOptions {
  /** The account that pays. */
  from: AccountRef;
  /** The accounts that the funds pass through, in order. This store must be able to sign for each. */
  recipients: AccountRef[];
  /** The token, by its faucet's id. */
  assetId: AccountRef;
  /** How much to move, in base units. */
  amount: Amount;
  /**
   * Whether the chain shows the notes' details.
   * @defaultValue `"private"`
   */
  noteType?: NoteVisibility;
}

/** What goes from one account of this store to another. */
export interface InternalTransferOptions extends Omit<InternalTransferChainOptions, "recipients"> {
  /** The account that gets the funds. This store must be able to sign for it. */
  to: AccountRef;
}

/** One hop: the transaction that made its note, and the one that consumed it. */
export interface InternalTransferResult {
  /** The transaction that sent the note. */
  createTransactionId: string;
  /** The transaction that consumed it. */
  consumeTransactionId: string;
  /** The note that carried the funds. */
  noteId: string;
}

async function passAlong(
  call: Call,
  options: Omit<InternalTransferChainOptions, "recipients">,
  named: [AccountRef, field: string][],
): Promise<InternalTransferResult[]> {
  const { backend } = call;
  const { from, assetId, amount, noteType, signal, maxOut, skipSync, retryIfDiscarded, onWaiting } = options;
  const recipients = named.map(([reference, field]) => parseRecipient(backend, reference, field));
  for (const [at, id] of recipients.entries()) {
    if (!(await isOwnAccount(backend, id)))
      throw badField(named[at]![1], `this store cannot consume for ${id}. Use send.`, "ACCOUNT_NOT_FOUND");
  }
  for (const id of recipients) await requireRegistered(backend, id, signal);
  const stepOptions = (step: number): TransactionOptions => ({
    signal,
    maxOut,
    retryIfDiscarded,
    onWaiting,
    skipSync: step > 0 || skipSync,
    idempotencyKey: subKey(options.idempotencyKey, step),
    onStage: (stage) => (stage !== "complete" || step === recipients.length) && options.onStage?.(stage),
  });

  const hops: InternalTransferResult[] = [];
  let last: TransactionResult = await sendIn(call, {
    from,
    to: named[0]![0],
    assetId,
    amount,
    noteType,
    merge: false,
    ...stepOptions(0),
  });
  for (const [at, accountId] of recipients.entries()) {
    const [noteId, to] = [last.outputNoteIds[0]!, named[at + 1]?.[0]];
    await awaitBlock(backend.miden, last.txId, signal);
    const next = await batchIn(call, {
      accountId,
      consume: [noteId],
      send: to ? [{ to, assetId, amount, noteType }] : undefined,
      ...stepOptions(at + 1),
    });
    hops.push({ createTransactionId: last.txId, consumeTransactionId: next.txId, noteId });
    last = next;
  }
  return hops;
}

/** Pays another account of this store, and consumes the note for it. If the second step fails, the note waits. */
export function internalTransfer(
  miden: Miden,
  options: InternalTransferOptions,
): Promise<InternalTransferResult> {
  return perform(miden, "internalTransfer", options, async (_backend, call) => {
    return (await passAlong(call, options, [[options.to, "to"]]))[0]!;
  });
}

/** Passes an amount through accounts of this store. Each consumes its note and pays the next with one proof. */
export function internalTransferChain(
  miden: Miden,
  options: InternalTransferChainOptions,
): Promise<InternalTransferResult[]> {
  return perform(miden, "internalTransferChain", options, (_backend, call) => {
    const recipients = parseList(options.recipients, "recipients", protocol.limits.notesPerTransaction);
    return passAlong(
      call,
      options,
      recipients.map((each, index) => [each, `recipients[${index}]`]),
    );
  });
}
