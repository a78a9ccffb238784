import type { AccountRef, Payment, Transaction } from "../../driver";
import { formats, protocol } from "../../drivers";
import { optionalList } from "../../values/arguments";
import { assetsOf, negated, totalOf, type Asset } from "../../values/assets";
import { paying, sumOf } from "../../values/effects";
import { badField } from "../../values/errors";
import { idsOf } from "../../values/lists";
import { randomWord } from "../../values/words";
import { NoteScripts, parseDefinition, type CompiledNote, type NoteDefinition } from "../notes/typed";
import { perform, type Call } from "../pipeline/call";
import type { Payer, TransactionOptions, TransactionResult } from "../pipeline/plan";
import { transact } from "../pipeline/transact";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { batchItems, type BatchItemsOptions, type BatchItemsResult } from "./batch-items";
import type { FittingExpectedNotes } from "./expected-notes";
import { Inputs, parseInputs, type NoteToConsume } from "./inputs";
import {
  allOf,
  parsePayment,
  payableOf,
  requireBalance,
  withoutAskedTag,
  withSerialNumber,
  type ParsedPayment,
  type PaymentOptions,
} from "./send";
import { parseTypedNote, type NoteToSend } from "./send-note";

/** A typed note in a batch. */
export type BatchNote<Type extends NoteDefinition = NoteDefinition> = { type: Type } & NoInfer<
  NoteToSend<Type>
>;

/** What one transaction consumes and sends. */
export interface BatchOptions<
  Types extends readonly NoteDefinition[] = readonly NoteDefinition[],
  Consumes extends NoteDefinition = NoteDefinition,
> extends TransactionOptions {
  /** The account that runs the transaction. */
  accountId: AccountRef;
  /** The notes to consume. They come first, so the rest can spend what they bring. */
  consume?: NoteToConsume<Consumes>[];
  /** The payments to make, each with `send`'s options but `from`. */
  send?: PaymentOptions[];
  /** The typed notes to send, each with its `type`. */
  notes?: { [At in keyof Types]: BatchNote<Types[At]> };
}

/** Each payment with its amount. One with `sendAll` gets what the others leave. */
async function fixAmounts(
  backend: Backend,
  state: Payer,
  payments: ParsedPayment[],
  others: Asset[],
  sending: (payments: Payment[]) => Transaction,
): Promise<Payment[]> {
  const fixed = [
    ...others,
    ...payments.flatMap(({ assetId, amount }) => (amount ? { assetId, amount } : [])),
  ];
  for (const asset of totalOf(fixed))
    await requireBalance(backend, state, asset, payments.length > 0 ? "send" : "notes");
  const rest = { ...state, assets: totalOf([...state.assets, ...negated(fixed)]) };
  const sized = payments.map((payment) => ({
    ...withSerialNumber(payment),
    assets: [{ assetId: payment.assetId, amount: payment.amount ?? 1n }],
  }));
  for (const [index, { assetId, amount }] of payments.entries()) {
    if (amount !== null) continue;
    const all = await allOf(backend, rest, assetId, () => sending(sized), `send[${index}].sendAll`);
    sized[index]!.assets = [{ assetId, amount: all }];
    rest.assets = rest.assets.filter((asset) => asset.assetId !== assetId);
  }
  return sized;
}

/**
 * Consumes notes, makes payments and sends typed notes in one transaction, with one signature and one proof. All of it
 * happens or none. `outputNoteIds` ends with the payments and then the typed notes, in their order.
 */
export function batch<
  const Types extends readonly NoteDefinition[] = [],
  Consumes extends NoteDefinition = NoteDefinition,
  const Given = unknown,
>(
  miden: Miden,
  options: BatchOptions<Types, Consumes> & { consume?: FittingExpectedNotes<Given> },
): Promise<TransactionResult>;
export function batch(miden: Miden, options: BatchItemsOptions): Promise<BatchItemsResult>;
export function batch(miden: Miden, options: BatchOptions | BatchItemsOptions): Promise<TransactionResult> {
  return perform(miden, "batch", options, (_backend, call) =>
    "items" in options ? batchItems(call, options) : batchIn(call, options),
  );
}

/** The same as one step of a call. */
export function batchIn(call: Call, options: BatchOptions): Promise<TransactionResult> {
  const { backend } = call;
  const accountId = backend.accountId(options.accountId, "accountId");
  const most = protocol.limits.notesPerTransaction;
  const listed =
    optionalList(options.consume, "consume", most).length > 0 ? parseInputs(options.consume, "consume") : [];
  const payments = optionalList(options.send, "send", most).map((each, index) =>
    parsePayment(backend, accountId, each, `send[${index}].`),
  );
  const typed = optionalList<BatchNote>(options.notes, "notes", most).map((each, index) => {
    const type = parseDefinition(each?.type, `notes[${index}].type`);
    return { type, note: parseTypedNote(backend, accountId, type, each, `notes[${index}].`) };
  });
  const made = payments.length + typed.length;
  if (listed.length + made === 0) throw badField("consume", "give at least one of consume, send and notes.");
  const scripts = (): Promise<CompiledNote[]> =>
    Promise.all(typed.map(({ type }) => backend.part(NoteScripts).of(type)));

  const inputs = new Inputs(backend, accountId, listed);
  const ownNotes = new Set<string>();
  return transact(call, accountId, options, {
    field: "accountId",
    relay: { alsoNotes: ownNotes },
    pays: [...payments.map(payableOf), ...typed.map(({ note }) => note)],
    terms: async () => [
      "batch",
      accountId,
      idsOf(listed).sort(),
      payments.map(withoutAskedTag),
      typed.map(({ note }) => withoutAskedTag(note)),
      (await scripts()).map(({ root }) => root),
    ],
    size: { field: listed.length > made ? "consume" : "send", made, consumed: listed.length },
    needsBalance: payments.some(({ amount }) => amount === null),
    async build(state) {
      const consumed = await inputs.prepare();
      const compiled = await scripts();
      const notes = typed.map(({ note }, at) => ({
        ...note,
        script: compiled[at]!.bytes,
        serialNumber: randomWord(),
      }));
      for (const note of notes) ownNotes.add(formats().describeNote(note).id);
      const carried = typed.map(({ note }) => note.assets);
      const brought = [...assetsOf(inputs.notes), ...negated(consumed.allowed.out)];
      const sending = (sized: Payment[]): Transaction => ({
        consume: inputs.notes,
        create: [...sized, ...notes],
      });
      const sized = await fixAmounts(
        backend,
        { ...state, assets: totalOf([...state.assets, ...brought]) },
        payments,
        carried.flat(),
        sending,
      );
      return {
        ...consumed,
        transaction: sending(sized),
        allowed: sumOf([consumed.allowed, paying(...sized.map(({ assets }) => assets), ...carried)]),
      };
    },
  }).catch(inputs.blame);
}
