import type { WholeNote } from "../../sdk/notes";
import { paymentNote } from "../../sdk/payments";
import { sendRequest } from "../../sdk/requests";
import type { Note } from "../../sdk/types";
import { storageModeOf, type HexId } from "../../values/account-id";
import { totalOf, type Asset } from "../../values/assets";
import { paying } from "../../values/effects";
import { badField, failure } from "../../values/errors";
import { chunks } from "../../values/lists";
import { AccountCache, isOwnAccount, type AccountRef } from "../accounts/read";
import { NoteCache, type NoteEntry } from "../notes/read";
import { needsTrial, trialResults } from "../notes/trials";
import { act } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { collectOrThrow, giftsAmong, isPlainPayment } from "../transactions/collect";
import { consume } from "../transactions/consume";
import { lessFee } from "../transactions/fees";
import { waitForCommit } from "../transactions/history";
import { loadInput } from "../transactions/inputs";
import type { TransactionResult } from "../transactions/plan";
import { parseRecipient } from "../transactions/send";
import { transact } from "../transactions/transact";
import { SessionRuns } from "./runs";
import { parseSpec, readSession, type SessionOptions, type SessionSpec } from "./state";

/** Which session wallet to empty, and where to. */
export interface SweepOptions {
  /** Default: the session's owner. */
  to?: AccountRef;
  /** An abandoned wallet to sweep. Default: the current one. */
  accountId?: AccountRef;
  /** Whether to consume the payment for `to`, where this store can. Default true. */
  collect?: boolean;
}

/** What a sweep paid out. */
export interface SweepResult {
  /** Null if there was nothing to sweep. */
  transactionId: string | null;
  assets: Asset[];
  noteIds: string[];
  /** False if the payment still waits for its recipient to consume it. */
  collected: boolean;
}

/** Strangers can send a wallet any number of tokens, and one transaction can prove only so many. */
const ASSETS_PER_TRANSACTION = 16;
/** As many as add little to the proof of the payout. */
const PAYMENTS_WITH_PAYOUT = 8;
const TRIAL_PATIENCE_MS = 10_000;
const COMMIT_WAIT_MS = 60_000;

/**
 * Recalls too, since the wallet is about to be left. A note without assets is not worth its proof. Gives the payments
 * that are left for the payout to consume: nobody can make those fail.
 */
async function consumeWaiting(backend: Backend, accountId: HexId): Promise<NoteEntry[]> {
  const notes = (await backend.part(NoteCache).read()).filter(({ assets }) => assets.length > 0);
  const trials = notes.some(needsTrial) ? await trialResults(backend, accountId, TRIAL_PATIENCE_MS) : {};
  const gifts = new Set(giftsAmong(notes, accountId, trials));
  const waiting = notes.filter((note) => gifts.has(note) || note.claimants.includes(accountId));
  // Another transaction could not pay its fee without them.
  const isAllPlain = waiting.length <= PAYMENTS_WITH_PAYOUT && waiting.every(isPlainPayment);
  const kept =
    isAllPlain || backend.store.feeRate.base === 0n
      ? waiting.filter(isPlainPayment).slice(0, PAYMENTS_WITH_PAYOUT)
      : [];
  await collectOrThrow(
    backend,
    accountId,
    waiting.filter((note) => !kept.includes(note)),
  );
  return kept;
}

/** Consumes those of `waiting` that are still there, and pays out all that the wallet then holds of these assets. */
async function payOut(
  backend: Backend,
  from: HexId,
  to: HexId,
  assetIds: HexId[],
  waiting: NoteEntry[],
): Promise<TransactionResult & { assets: Asset[]; notes: Note[] }> {
  const noteType = storageModeOf(from) === "private" && backend.store.transport ? "private" : "public";
  let [assets, notes]: [Asset[], Note[]] = [[], []];
  const result = await transact(
    backend,
    from,
    { skipSync: true },
    {
      field: "accountId",
      relay: "payments",
      terms: null,
      async build(state) {
        const inputs: WholeNote[] = [];
        for (const { id } of waiting)
          if ((await backend.store.noteStatus(id)) === "committed")
            inputs.push(await loadInput(backend, from, { id, field: "notes" }));
        const held = totalOf([state, ...inputs].flatMap((each) => each.assets)).filter(({ assetId }) =>
          assetIds.includes(assetId),
        );
        const noteOf = (paid: Asset[]): Note => paymentNote({ from, to, noteType, assets: paid });
        assets = await lessFee(backend, state, held, (paid) => sendRequest([noteOf(paid)], inputs));
        if (assets.length === 0)
          throw failure("INSUFFICIENT_BALANCE", "What the session holds does not cover the fee.");
        notes = [noteOf(assets)];
        return { request: sendRequest(notes, inputs), allowed: paying(assets) };
      },
    },
  );
  return { ...result, assets, notes };
}

async function sweepWallet(
  backend: Backend,
  spec: SessionSpec,
  from: HexId,
  to: HexId,
  collect: boolean,
): Promise<SweepResult> {
  const { miden } = backend;
  await miden.sync();
  const waiting = await consumeWaiting(backend, from);
  const wallet = await backend.part(AccountCache).require(from, "accountId");
  const held = totalOf([wallet, ...waiting].flatMap(({ assets }) => assets)).map(({ assetId }) => assetId);
  // The token that pays the fees goes last.
  const { assetId: feeAssetId, base } = backend.store.feeRate;
  const rank = (id: HexId): number => (base > 0n && id === feeAssetId ? 2 : Number(id !== spec.assetId));
  held.sort((a, b) => rank(a) - rank(b));

  const result: SweepResult = {
    transactionId: null,
    assets: [],
    noteIds: [],
    collected: collect && held.length > 0,
  };
  for (const assetIds of chunks(held, ASSETS_PER_TRANSACTION)) {
    const { transactionId, outputNoteIds, assets, notes } = await payOut(
      backend,
      from,
      to,
      assetIds,
      waiting,
    );
    result.transactionId ??= transactionId;
    result.assets.push(...assets);
    result.noteIds.push(...outputNoteIds);
    // The funds have left the session. If the owner declines to collect now, the note waits for them.
    result.collected &&=
      (await isOwnAccount(backend, to)) &&
      (await waitForCommit(miden, transactionId, { timeoutMs: COMMIT_WAIT_MS, intervalMs: 500 })
        .then(() => consume(miden, { accountId: to, notes, skipSync: true }))
        .then(
          () => true,
          () => false,
        ));
  }
  return result;
}

/** Consumes what waits for a session wallet, and sends all that it then holds to the owner. */
export function sweepSession(
  miden: Miden,
  session: Omit<SessionOptions, "fund">,
  options: SweepOptions = {},
): Promise<SweepResult> {
  return act(miden, async (backend) => {
    const spec = parseSpec(session, backend.miden.identity.prefix);
    const recipient = options.to ?? spec.owner ?? backend.miden.signerAccountId;
    if (!recipient) throw badField("to", "the session has no owner, so say where the funds should go.");
    const to = parseRecipient(backend, recipient, "to");
    const wallet = options.accountId ?? (await readSession(backend, spec)).current?.accountId;
    if (!wallet)
      throw badField("accountId", "there is no current session. Name an abandoned one.", "ACCOUNT_NOT_FOUND");
    const from = backend.accountId(wallet, "accountId");
    if (from === to) throw badField("to", "it is the session wallet itself.");
    return backend.miden
      .part(SessionRuns)
      .share(spec.key, `sweep ${from} ${to}`, () =>
        backend.lock(`session:sweep/${from}`, () =>
          sweepWallet(backend, spec, from, to, options.collect ?? true),
        ),
      );
  });
}
