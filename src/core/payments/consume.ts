import type { AccountRef } from "../../driver";
import type { HexId } from "../../values/account-id";
import { NOTHING } from "../../values/effects";
import { idsOf } from "../../values/lists";
import { attemptUnder } from "../journal/attempts";
import { subKey } from "../journal/intents";
import type { NoteDefinition } from "../notes/typed";
import { perform, type Call } from "../pipeline/call";
import type { TransactionOptions, TransactionResult } from "../pipeline/plan";
import { transact } from "../pipeline/transact";
import type { Miden } from "../runtime/miden";
import { walletAccountOf } from "../wallet/account";
import { walletOnlyNotes, type ListedNote } from "../wallet/holdings";
import type { FittingExpectedNotes } from "./expected-notes";
import { Inputs, parseInputs, type Input, type NoteToConsume } from "./inputs";

/** Which account consumes which notes. */
export interface ConsumeOptions<Type extends NoteDefinition = NoteDefinition> extends TransactionOptions {
  /** The account that consumes the notes, and gets their assets. */
  accountId: AccountRef;
  /**
   * The notes, as ids, records or summaries. One whose script needs more is
   * `{ note, args?, expectedNotes? }`.
   */
  notes?: NoteToConsume<Type>[];
  /** Another name for `notes`. */
  noteIds?: string[];
}

function termsOfConsume(accountId: HexId, notes: { id: string }[]): unknown {
  return ["consume", accountId, idsOf(notes).sort()];
}

function consumeInputs(
  call: Call,
  accountId: HexId,
  listed: Input[],
  field: string,
  options: TransactionOptions,
): Promise<TransactionResult> {
  const inputs = new Inputs(call.backend, accountId, listed);
  return transact(call, accountId, options, {
    field: "accountId",
    relay: "payments",
    terms: termsOfConsume(accountId, listed),
    size: { field, consumed: listed.length },
    build: () => inputs.prepare(),
  }).catch(inputs.blame);
}

/** A wallet consumes a note that only it has in a transaction of its own. */
function consumeInWallet(
  call: Call,
  accountId: HexId,
  note: ListedNote,
  options: TransactionOptions,
): Promise<TransactionResult> {
  const { id, nullifier, assets, sender } = note;
  const inputs = [{ id, nullifier, assets, party: sender, isSwap: false }];
  return transact(call, accountId, options, {
    field: "accountId",
    relay: "payments",
    terms: termsOfConsume(accountId, [note]),
    build: () => ({ transaction: {}, walletNote: note, inputs, allowed: NOTHING, isAskedFor: true }),
  });
}

/**
 * Consumes notes in one transaction, or none of them. They may do only what a standard script allows, or what a trial of each alone showed.
 * Notes that break the transaction are named in the error's `noteIds`, and leave the consumable lists.
 */
export function consume<Type extends NoteDefinition = NoteDefinition, const Given = unknown>(
  miden: Miden,
  options: ConsumeOptions<Type> & { notes?: FittingExpectedNotes<Given> },
): Promise<TransactionResult> {
  return perform(miden, "consume", options, (_backend, call) => consumeIn(call, options as ConsumeOptions));
}

/** The same as one step of a call. */
export async function consumeIn(call: Call, options: ConsumeOptions): Promise<TransactionResult> {
  const { backend } = call;
  const accountId = backend.accountId(options.accountId, "accountId");
  const field = options.noteIds && !options.notes ? "noteIds" : "notes";
  const listed = parseInputs(options[field], field);
  const keyOf = (id: string): string | undefined =>
    listed.length > 1 ? subKey(options.idempotencyKey, id) : options.idempotencyKey;

  const inWallet: ListedNote[] = [];
  if (accountId === walletAccountOf(backend)) {
    const known = await walletOnlyNotes(backend, accountId);
    for (const { id } of listed.filter(({ bytes }) => !bytes)) {
      const note = known.find((each) => each.id === id);
      if (note) inWallet.push(note);
      // The wallet no longer lists a note that an earlier call with this key has taken.
      else if (listed.length > 1 && keyOf(id) && (await attemptUnder(backend, keyOf(id)!)))
        inWallet.push({ id, sender: null, assets: [] });
    }
  }
  const others = listed.filter(({ id }) => !inWallet.some((note) => note.id === id));

  let result: TransactionResult | undefined;
  if (others.length > 0) result = await consumeInputs(call, accountId, others, field, options);
  for (const note of inWallet)
    result = await consumeInWallet(call, accountId, note, { ...options, idempotencyKey: keyOf(note.id) });
  return result!;
}
