import type { AccountState } from "../../sdk/accounts";
import type { Executed } from "../../sdk/executed";
import { requestShape, withExpiry } from "../../sdk/requests";
import { SCRIPT_LIMIT_MS } from "../../sdk/simulation";
import type { HexId } from "../../values/account-id";
import { abortable, ignore, withSignals } from "../../values/async";
import type { Allowance } from "../../values/effects";
import { failure } from "../../values/errors";
import { hashJson } from "../../values/json";
import { AccountCache } from "../accounts/read";
import type { Backend } from "../runtime/backend";
import { notify } from "../runtime/events";
import { until } from "../runtime/until";
import { connectedSigner, keyHolder } from "../signers/signer";
import { commit } from "./commit";
import { execute, requireUnlocked } from "./execute";
import { Expiry } from "./expiry";
import { Guard, parseMaxOut } from "./guard";
import { intents, otherTerms, parseIdempotencyKey, type Intent } from "./intents";
import { recoverJournal } from "./journal";
import { deliverFresh, planDeliveries, type NoteDelivery, type RelayPolicy } from "./outbox";
import type { Built, Plan, TransactionOptions, TransactionResult, TransactionStage, WaitingOn } from "./plan";
import { prove, requireProvable } from "./provers";
import { awaitUndecided, awaitVerdict, notPaid } from "./verdict";

/** The transactions that give way, by account. */
class Yielders {
  readonly running = new Map<HexId, AbortController>();
}

const COMMIT_WAIT_MS = 30_000;

/** Runs `work` in the account's turn: first come, first served, across tabs, and while nothing replaces the store. */
export function inTurnOf<T>(
  backend: Backend,
  accountId: HexId,
  signal: AbortSignal,
  work: () => Promise<T>,
): Promise<T> {
  return backend.lock(
    `account:${accountId}`,
    () => backend.lock("transactions", work, { mode: "shared", signal }),
    { signal },
  );
}

/** What follows submission. None of it can fail the transaction, since that would invite a second payment. */
async function followUp(
  backend: Backend,
  transactionId: string,
  noteIds: string[],
  relay: RelayPolicy,
): Promise<NoteDelivery[]> {
  if (backend.store.isSandbox) await backend.miden.sync().catch(ignore);
  if (typeof relay === "object" && noteIds.length > 0 && backend.store.transport) {
    const isDecided = async (): Promise<true | undefined> =>
      (await backend.store.transactionStatus(transactionId)) !== "pending" || undefined;
    await until(backend, isDecided, { timeoutMs: COMMIT_WAIT_MS }, () =>
      failure("TIMEOUT", "Not committed yet."),
    ).catch(ignore);
  }
  return deliverFresh(backend, noteIds);
}

/** All that a result is made from. */
type Sent = Pick<Intent, "transactionId" | "outputNoteIds" | "privateNoteIds" | "fee">;

/** One call of an action. */
class Run {
  private readonly limit: Allowance;
  private readonly key: string | undefined;

  constructor(
    private readonly backend: Backend,
    private readonly accountId: HexId,
    private readonly options: TransactionOptions,
    private readonly plan: Plan,
  ) {
    this.limit = parseMaxOut(backend, options.maxOut);
    this.key = parseIdempotencyKey(options.idempotencyKey);
  }

  stage(next: TransactionStage): void {
    notify(this.options.onStage, next);
  }

  waitOn(next: WaitingOn): void {
    notify(this.options.onWaiting, next);
  }

  /** Sends the transaction, unless its key stands for one already. */
  once(signal: AbortSignal): Promise<Sent> {
    const { backend, key } = this;
    const send = (): Promise<Sent> => inTurnOf(backend, this.accountId, signal, () => this.send(signal));
    if (key === undefined) return send();
    const sendOrRepeat = async (): Promise<Sent> => {
      // A closed tab may have left the key with a transaction that it never sent.
      const intent = await backend.lock("store", () =>
        recoverJournal(backend).then(() => intents.get(backend.store, key)),
      );
      return intent ? this.repeat(intent) : send();
    };
    return backend.lock(`key:${key}`, sendOrRepeat, { signal });
  }

  private readAccount(): Promise<AccountState> {
    return this.backend.part(AccountCache).require(this.accountId, this.plan.field);
  }

  private async shapeOf({ request }: Built): Promise<string | null> {
    return this.plan.isCustom && typeof request !== "function" ? hashJson(requestShape(request)) : null;
  }

  private async repeat(intent: Intent): Promise<Sent> {
    const { backend, plan } = this;
    if (intent.terms !== (await hashJson(plan.terms))) throw otherTerms(intent);
    // A builder may fail now that its transaction has happened, and then there is nothing to compare.
    const built =
      plan.isCustom &&
      (await this.readAccount()
        .then((state) => plan.build(state))
        .catch(ignore));
    if (built && intent.shape !== (await this.shapeOf(built))) throw otherTerms(intent);

    this.waitOn(null);
    this.stage("submitting");
    if (await awaitVerdict(backend, intent.transactionId)) return intent;
    throw await notPaid(backend, intent.transactionId, intent.wasRefused);
  }

  private async send(signal: AbortSignal): Promise<Sent> {
    const { backend, accountId, plan, key } = this;
    // The worker syncs while this thread loads the account. A fault in the account is reported first.
    const synced = this.options.skipSync ? null : backend.miden.syncLoop.sync();
    synced?.catch(ignore);
    const account = await this.readAccount();
    if (plan.size) requireProvable(backend, account, plan.size);
    const holder = await keyHolder(backend, account);
    if (holder === "signer") connectedSigner(backend);
    backend.store.provers.warmUp();
    if (synced) {
      this.waitOn("sync");
      await abortable(synced, signal);
    }
    await awaitUndecided(backend, accountId, signal, () => this.waitOn("sync"));
    this.waitOn(null);

    await requireUnlocked(backend, accountId);
    const state = await this.readAccount();
    const built = await abortable(Promise.resolve(plan.build(state)), signal);
    const expiry = await Expiry.plan(backend, state, holder);
    let proven = await this.prove(built, expiry, signal, () => this.stage("proving"));
    const longer = await expiry.ifUsedUp(proven.executed.block, proven.proof);
    if (longer) proven = await this.prove(built, longer, signal);

    const { footprint, privateNotes } = proven.executed;
    const { transactionId, outputNoteIds } = footprint;
    const sent = {
      transactionId,
      outputNoteIds,
      fee: proven.executed.fee,
      privateNoteIds: privateNotes.map(({ noteId }) => noteId),
    };
    const intent =
      key === undefined
        ? undefined
        : {
            key,
            record: {
              ...sent,
              accountId,
              terms: await hashJson(plan.terms),
              shape: await this.shapeOf(built),
            },
          };
    const deliveries = await planDeliveries(backend, proven.executed, plan.relay);
    const limitMs = built.runsForeignCode ? SCRIPT_LIMIT_MS : undefined;
    await commit(backend, { ...proven, deliveries, intent, limitMs }, signal, () => this.stage("submitting"));
    return sent;
  }

  private async prove(
    { request, ...terms }: Built,
    { blocks }: Expiry,
    signal: AbortSignal,
    onProving: () => void = ignore,
  ): Promise<{ executed: Executed; proof: Uint8Array }> {
    const { backend } = this;
    const bytes = typeof request === "function" ? await request(blocks) : withExpiry(request, blocks);
    const executed = await execute(
      backend,
      this.accountId,
      bytes,
      new Guard(terms, this.limit),
      signal,
      (isWaiting) => this.waitOn(isWaiting ? "signer" : null),
    );
    onProving();
    return { executed, proof: await prove(backend, executed.result, signal, this.plan.prover) };
  }
}

/** The one pipeline: turn, sync, build, execute, guard, sign, prove, journal, apply, submit, deliver. */
export async function runPlan(
  backend: Backend,
  accountId: HexId,
  options: TransactionOptions,
  plan: Plan,
): Promise<TransactionResult> {
  const run = new Run(backend, accountId, options, plan);
  const { running } = backend.part(Yielders);
  const yielder = plan.givesWay ? new AbortController() : undefined;
  if (yielder) running.set(accountId, yielder);
  else running.get(accountId)?.abort();

  run.stage("executing");
  run.waitOn("queue");
  try {
    const {
      transactionId,
      outputNoteIds,
      privateNoteIds,
      fee = 0n,
    } = await withSignals([options.signal, backend.signal, yielder?.signal], (signal) => run.once(signal));
    const privateNotes = await followUp(backend, transactionId, privateNoteIds, plan.relay);
    run.stage("complete");
    return {
      transactionId,
      txId: transactionId,
      outputNoteIds,
      privateNotes,
      fee,
      feeAssetId: backend.store.feeRate.assetId,
    };
  } catch (error) {
    run.waitOn(null);
    run.stage("idle");
    throw error;
  }
}
