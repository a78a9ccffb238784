import { consumeRequest, emptyRequest, expiryScript } from "../../sdk/requests";
import type { HexId } from "../../values/account-id";
import { NOTHING } from "../../values/effects";
import { badField } from "../../values/errors";
import { walletOnlyNotes, type ListedNote } from "../accounts/holdings";
import type { AccountRef } from "../accounts/read";
import type { NoteDefinition } from "../notes/typed";
import { act, requireOptions } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { walletAccountOf } from "../signers/wallet-account";
import { Inputs, parseInputs, type Input, type NoteToConsume } from "./inputs";
import { subKey } from "./intents";
import type { TransactionOptions, TransactionResult } from "./plan";
import { transact } from "./transact";

/** Which account consumes which notes. */
export interface ConsumeOptions<Type extends NoteDefinition = NoteDefinition> extends TransactionOptions {
  accountId: AccountRef;
  notes?: NoteToConsume<Type>[];
  /** Another name for `notes`. */
  noteIds?: string[];
}

function termsOfConsume(accountId: HexId, notes: { id: string }[]): unknown {
  return ["consume", accountId, notes.map(({ id }) => id).sort()];
}

function consumeInputs(
  backend: Backend,
  accountId: HexId,
  listed: Input[],
  field: string,
  options: TransactionOptions,
): Promise<TransactionResult> {
  const inputs = new Inputs(backend, accountId, listed);
  return transact(backend, accountId, options, {
    field: "accountId",
    relay: "payments",
    terms: termsOfConsume(accountId, listed),
    size: { field, consumed: listed.length },
    build: async () => ({
      ...(await inputs.prepare()),
      request: (expiresIn) => consumeRequest(inputs.notes, expiryScript(backend.store, expiresIn)),
    }),
  }).catch(inputs.blame);
}

/** A wallet consumes a note that only it has in a transaction of its own. */
function consumeInWallet(
  backend: Backend,
  accountId: HexId,
  note: ListedNote,
  options: TransactionOptions,
): Promise<TransactionResult> {
  const inputs = [{ id: note.id, assets: note.assets, party: note.sender, isSwap: false }];
  return transact(backend, accountId, options, {
    field: "accountId",
    relay: "payments",
    terms: termsOfConsume(accountId, [note]),
    build({ account }) {
      if (account)
        throw badField("notes", `note ${note.id} is only in the wallet. Consume it there.`, "NOTE_NOT_FOUND");
      return { request: emptyRequest(), walletNote: note, inputs, allowed: NOTHING, isAskedFor: true };
    },
  });
}

/**
 * Consumes notes in one transaction, or none of them. They may do only what their terms or lone trials showed.
 * Notes that break the transaction are named in the error's `noteIds`, and leave the consumable lists.
 */
export function consume<Type extends NoteDefinition = NoteDefinition>(
  miden: Miden,
  options: ConsumeOptions<Type>,
): Promise<TransactionResult> {
  return act(miden, async (backend) => {
    requireOptions(options);
    const accountId = backend.accountId(options.accountId, "accountId");
    const field = options.noteIds && !options.notes ? "noteIds" : "notes";
    const listed = parseInputs(options[field], field);
    const known = accountId === walletAccountOf(backend) ? await walletOnlyNotes(backend, accountId) : [];
    const inWallet = known.filter((note) => listed.some(({ id, bytes }) => id === note.id && !bytes));
    const others = listed.filter(({ id }) => !inWallet.some((note) => note.id === id));

    let result: TransactionResult | undefined;
    if (others.length > 0) result = await consumeInputs(backend, accountId, others, field, options);
    for (const note of inWallet) {
      const idempotencyKey =
        listed.length > 1 ? subKey(options.idempotencyKey, note.id) : options.idempotencyKey;
      result = await consumeInWallet(backend, accountId, note, { ...options, idempotencyKey });
    }
    return result!;
  });
}
