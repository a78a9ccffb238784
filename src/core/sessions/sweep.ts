import type { AccountRef, Transaction, WholeNote } from "../../driver";
import { formats } from "../../drivers";
import type { HexId } from "../../values/account-id";
import { assetIdsOf, assetsOf, negated, totalOf, type Asset } from "../../values/assets";
import { ignore } from "../../values/async";
import { paying } from "../../values/effects";
import { badField, failure, hasCode, inShort, type MidenError } from "../../values/errors";
import { chunks } from "../../values/lists";
import { randomWord } from "../../values/words";
import { AccountCache, isOwnAccount } from "../accounts/read";
import { waitForCommit } from "../history/transactions";
import type { NoteEntry } from "../notes/read";
import { consumeIn } from "../payments/consume";
import { minusFee } from "../payments/fees";
import { loadInput } from "../payments/inputs";
import { parseRecipient } from "../payments/send";
import { perform, type Call } from "../pipeline/call";
import type { Sent } from "../pipeline/plan";
import { transact } from "../pipeline/transact";
import { isPrivateId, tagOf } from "../runtime/ids";
import type { Miden } from "../runtime/miden";
import { awaitOwnNotes, gather } from "./gather";
import { payouts, uncollectedPayouts, type Payout } from "./payouts";
import { SessionRuns } from "./runs";
import { readStakes, readWaiting, type OutstandingNote } from "./stakes";
import { parseSpec, readSession, type SessionOptions, type SessionSpec } from "./state";

/** Which session wallet to empty, and where to. */
export interface SweepOptions {
  /**
   * The account that gets the funds.
   * @defaultValue The session's owner
   */
  to?: AccountRef;
  /**
   * An abandoned wallet to sweep.
   * @defaultValue The current one
   */
  accountId?: AccountRef;
  /**
   * Whether to consume the payment for `to`, where this store can sign for it. That is one prompt.
   * @defaultValue `true`
   */
  collect?: boolean;
}

/** What a sweep paid out. */
export interface SweepResult {
  /** The transaction that emptied the wallet. Null if there was nothing to sweep. */
  transactionId: string | null;
  /** What was sent back. */
  assets: Asset[];
  /** The notes that carry it. */
  noteIds: string[];
  /** False if the payment still waits for its recipient to consume it. */
  collected: boolean;
  /**
   * The notes that it could not take yet: stakes whose scripts refuse for now, payments and claims before their block,
   * and payments to the session that are time-locked. Sweep again later.
   */
  outstanding?: OutstandingNote[];
}

interface Route {
  from: HexId;
  to: HexId;
  tag?: number;
  /** Whether this store is to consume the payments for `to`. */
  collects: boolean;
}

/** Strangers can send a wallet any number of tokens, and one transaction can prove only so many. */
const ASSETS_PER_TRANSACTION = 16;
const COMMIT_WAIT = { timeoutMs: 60_000, intervalMs: 500 };

/** Consumes those of `waiting` that are still there, and pays out all that the wallet then holds of these assets, but for `reserve`. */
async function payOut(
  call: Call,
  { from, to, tag, collects }: Route,
  assetIds: HexId[],
  waiting: NoteEntry[],
  reserve: Asset,
): Promise<Payout> {
  const { backend } = call;
  const noteType = isPrivateId(from) && backend.chain.transport ? "private" : "public";
  let payoutOf!: (sent: Pick<Sent, "transactionId" | "outputNoteIds">) => Payout;
  const result = await transact(
    call,
    from,
    { skipSync: true },
    {
      field: "accountId",
      relay: "payments",
      terms: null,
      pays: [{ to, assets: [] }],
      async build(state) {
        const inputs: WholeNote[] = [];
        for (const { id } of waiting)
          if ((await backend.ledger.noteStatus(id)) === "committed")
            inputs.push(await loadInput(backend, from, { id, field: "notes" }));
        const held = totalOf([...assetsOf([state, ...inputs]), ...negated([reserve])]).filter(({ assetId }) =>
          assetIds.includes(assetId),
        );
        const sending = (assets: Asset[]): Transaction => ({
          consume: inputs,
          create: [{ from, to, noteType, assets, askedTag: tag, serialNumber: randomWord() }],
        });
        const assets = await minusFee(backend, state, held, sending);
        if (assets.length === 0)
          throw inShort(
            "What is left does not cover the fee.",
            failure("INSUFFICIENT_BALANCE", "What the session holds does not cover the fee."),
          );
        payoutOf = ({ transactionId, outputNoteIds }) => ({
          noteId: outputNoteIds[0]!,
          from,
          to,
          assets,
          transactionId,
        });
        return {
          transaction: sending(assets),
          allowed: paying(assets),
          records: (sent) => (collects ? [payouts.change(sent.outputNoteIds[0]!, payoutOf(sent))] : []),
        };
      },
    },
  );
  return payoutOf(result);
}

/**
 * Gives whether the payout's recipient has it. The funds have left the session, so if the owner declines now, the note
 * waits for the next sweep. It rejects only if the payout itself is discarded.
 */
async function collectPayout(call: Call, { transactionId, noteId, to }: Payout): Promise<boolean> {
  const { miden, ledger } = call.backend;
  try {
    await waitForCommit(miden, transactionId, COMMIT_WAIT);
    const note = formats().toObject("note", (await ledger.wholeNote(noteId, "sent"))!.bytes);
    await consumeIn(call, { accountId: to, notes: [note], skipSync: true });
    return true;
  } catch (error) {
    if (hasCode(error, "TRANSACTION_DISCARDED") && error.transactionId === transactionId) throw error;
    // Only `to` can have spent it.
    return hasCode(error, "NOTE_ALREADY_CONSUMED");
  } finally {
    await call.backend.changes.publish("sessions").catch(ignore);
  }
}

async function sweepWallet(call: Call, spec: SessionSpec, route: Route): Promise<SweepResult> {
  const { backend } = call;
  const { from, collects } = route;
  await backend.miden.sync();
  await awaitOwnNotes(backend, from);
  const swept: Payout[] = [];
  let collected = collects;
  const finish = async (payout: Payout): Promise<void> => {
    collected &&= await collectPayout(call, payout);
    swept.push(payout);
  };
  const uncollected = collects ? await uncollectedPayouts(backend) : [];
  for (const payout of uncollected.filter((each) => each.from === from))
    await finish(payout).catch((error: MidenError) => error.outcome === "unpaid" || Promise.reject(error));

  const waiting = await gather(call, from);
  const wallet = await backend.part(AccountCache).require(from, "accountId");
  const stakes = await readStakes(backend, from);
  const { assetId: feeAssetId, least, estimate } = backend.chain.facts.fee;
  // Taking each stake back will cost a fee, and so will paying them out.
  const fees = (count: number): Asset => ({
    assetId: feeAssetId,
    amount: least > 0n && stakes.length > 0 ? estimate(wallet.isSlowToProve, 1) * BigInt(count) : 0n,
  });
  const held = assetIdsOf(
    totalOf([...assetsOf([wallet, ...waiting]), ...negated([fees(stakes.length + 3)])]),
  );
  // The token that pays the fees goes last.
  const rank = (id: HexId): number => (least > 0n && id === feeAssetId ? 2 : Number(id !== spec.assetId));
  held.sort((a, b) => rank(a) - rank(b));
  for (const assetIds of chunks(held, ASSETS_PER_TRANSACTION))
    await finish(await payOut(call, route, assetIds, waiting, fees(stakes.length + 2)));

  const height = await backend.ledger.height();
  const locked = (await readWaiting(backend, from)).filter(
    ({ assets, opensAt }) => assets.length > 0 && opensAt! > height,
  );
  return {
    outstanding: [...stakes, ...locked].map(({ noteId, assets, opensAt }) => ({ noteId, assets, opensAt })),
    transactionId: swept[0]?.transactionId ?? null,
    assets: assetsOf(swept),
    noteIds: swept.map(({ noteId }) => noteId),
    collected: collected && swept.length > 0,
  };
}

/** Consumes what waits for a session wallet, takes back its stakes where it can, and sends all that it then holds to the owner. It finishes an interrupted sweep too. */
export function sweepSession(
  miden: Miden,
  session: Omit<SessionOptions, "fund">,
  options: SweepOptions = {},
): Promise<SweepResult> {
  return perform(miden, null, {}, async (backend, call) => {
    call.letPass();
    const spec = parseSpec(session, backend.prefix);
    const recipient = options.to ?? spec.owner ?? backend.miden.signerAccountId;
    if (!recipient) throw badField("to", "the session has no owner, so say where the funds should go.");
    const to = parseRecipient(backend, recipient, "to");
    const wallet = options.accountId ?? (await readSession(backend, spec)).current?.accountId;
    if (!wallet)
      throw badField("accountId", "there is no current session. Name an abandoned one.", "ACCOUNT_NOT_FOUND");
    const from = backend.accountId(wallet, "accountId");
    if (from === to) throw badField("to", "it is the session wallet itself.");
    const route = {
      from,
      to,
      tag: tagOf(to, options.to ?? session.owner),
      collects: (options.collect ?? true) && (await isOwnAccount(backend, to)),
    };
    return backend.miden
      .part(SessionRuns)
      .share(spec.key, `sweep ${from} ${to}`, "sweepSession", (shared) =>
        backend.lock(`session:sweep/${from}`, () => sweepWallet(shared, spec, route)),
      );
  });
}
