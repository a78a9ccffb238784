/** The first half of a sweep: it brings into a session's wallet all that the wallet can take. */
import type { HexId } from "../../values/account-id";
import { hasCode } from "../../values/errors";
import { cancelClaim } from "../claims/redeem";
import { awaitUndecided } from "../journal/standing";
import { isOpen } from "../journal/states";
import { Inbox } from "../notes/inbox";
import { incomingNotes, OWN, parseKey } from "../notes/incoming";
import { NoteCache, type NoteEntry } from "../notes/read";
import { isAskedFor, needsTrial, trialResults, Trials } from "../notes/trials";
import { pswapCancelByOrder } from "../orders/actions";
import { collectOrThrow, freeAmong, isPlainPayment, onlyAdds } from "../payments/collect";
import type { Call } from "../pipeline/call";
import type { Backend } from "../runtime/backend";
import { readStakes, type Stake } from "./stakes";

/** As many as add little to the proof of the payout. */
const PAYMENTS_WITH_PAYOUT = 8;
const TRIAL_PATIENCE_MS = 10_000;

/** An earlier payout whose reply was lost either has left the wallet or is back in it, and a stake of a moment ago is listed. */
export async function awaitOwnNotes(backend: Backend, accountId: HexId): Promise<void> {
  const { store, changes, signal } = backend;
  const unlisted = (await incomingNotes.ids(store, `${OWN}/`)).map((key) => parseKey(key).id);
  const isAwaited = (id: string): boolean =>
    unlisted.includes(id) || changes.snapshot.notes.get(id) === "expected";
  await awaitUndecided(
    backend,
    accountId,
    signal,
    undefined,
    (entry) => entry.state === "sending" || (isOpen(entry) && entry.outputNoteIds.some(isAwaited)),
  );
  while (unlisted.length > 0 && (await backend.part(Inbox).collect()));
}

/** Someone else may take a claim or fill an order first. */
async function cancel(call: Call, { noteId, orderId, opensAt }: Stake): Promise<void> {
  const { miden, ledger } = call.backend;
  if (opensAt! > (await ledger.height())) return;
  try {
    const options = { skipSync: true };
    const { transactionId } = await (orderId
      ? pswapCancelByOrder(miden, { ...options, orderId })
      : cancelClaim(miden, noteId, options));
    call.transactionIds.push(transactionId);
  } catch (error) {
    if (!hasCode(error, "NOTE_ALREADY_CONSUMED", "NOTE_NOT_CONSUMABLE")) throw error;
  }
}

/**
 * Consumes the notes with assets that wait for the wallet, and takes back those of its own that it can. It leaves a few
 * plain payments, which nobody can make fail, for the payout to consume, and gives those.
 */
export async function gather(call: Call, accountId: HexId): Promise<NoteEntry[]> {
  const { backend } = call;
  const stakes = await readStakes(backend, accountId);
  const notes = (await backend.part(NoteCache).read()).filter(({ assets }) => assets.length > 0);
  const scripts = new Set(stakes.flatMap(({ kind, noteId }) => (kind === "script" ? noteId : [])));
  const staked = notes.filter((note) => scripts.has(note.id) && needsTrial(note));
  // A time-out may have passed since their last trial.
  await backend.part(Trials).retry(
    accountId,
    staked.map((note) => ({ id: note.id, isAsked: isAskedFor(note) })),
  );
  const trials = notes.some(needsTrial) ? await trialResults(backend, accountId, TRIAL_PATIENCE_MS) : {};
  const free = new Set([
    ...freeAmong(notes, accountId, trials),
    ...staked.filter(({ id }) => onlyAdds(id, accountId, trials)),
  ]);
  const waiting = notes.filter((note) => free.has(note) || note.consumers.includes(accountId));
  const cancellable = stakes.filter(({ kind }) => kind === "claim" || kind === "order");
  // Another transaction could not pay its fee without them.
  const isAllPlain =
    cancellable.length === 0 && waiting.length <= PAYMENTS_WITH_PAYOUT && waiting.every(isPlainPayment);
  const kept =
    isAllPlain || backend.chain.facts.fee.least === 0n
      ? waiting.filter(isPlainPayment).slice(0, PAYMENTS_WITH_PAYOUT)
      : [];
  await collectOrThrow(
    backend,
    accountId,
    waiting.filter((note) => !kept.includes(note)),
  );
  for (const stake of cancellable) await cancel(call, stake);
  return kept;
}
