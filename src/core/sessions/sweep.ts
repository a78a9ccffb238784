import { paymentRequest } from "../../sdk/requests";
import type { Note } from "../../sdk/types";
import { storageModeOf, type HexId } from "../../values/account-id";
import type { Asset } from "../../values/assets";
import { badField } from "../../values/errors";
import { chunks } from "../../values/lists";
import { AccountCache, isOwnAccount, type AccountRef } from "../accounts/read";
import { NoteCache } from "../notes/read";
import { act } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { isGift } from "../transactions/auto-consume";
import { consume } from "../transactions/consume";
import { waitForCommit } from "../transactions/history";
import { transact } from "../transactions/pipeline";
import { parseRecipient } from "../transactions/send";
import { SessionRuns } from "./runs";
import { parseSpec, readSession, type SessionOptions } from "./state";

export interface SweepOptions {
  /** Default: the session's owner. */
  to?: AccountRef;
  /** An abandoned wallet to sweep. Default: the current one. */
  accountId?: AccountRef;
  /** Whether to consume the payment for `to`, where this store can. Default true. */
  collect?: boolean;
}

export interface SweepResult {
  /** Null if there was nothing to sweep. */
  transactionId: string | null;
  assets: Asset[];
  noteIds: string[];
  /** False if the payment still waits for its recipient to consume it. */
  collected: boolean;
}

const ASSETS_PER_NOTE = 255;
const NOTES_PER_TRANSACTION = 16;
const COMMIT_WAIT_MS = 60_000;

async function consumeWaiting(backend: Backend, accountId: HexId): Promise<void> {
  const notes: string[] = [];
  for (const note of await backend.part(NoteCache).read()) {
    if (note.status !== "committed") continue;
    if (note.claimants.includes(accountId) || (await isGift(backend, note, accountId))) notes.push(note.id);
  }
  for (let at = 0; at < notes.length; at += NOTES_PER_TRANSACTION) {
    await consume(backend.miden, {
      accountId,
      notes: notes.slice(at, at + NOTES_PER_TRANSACTION),
      skipSync: true,
    });
  }
}

async function sweepWallet(backend: Backend, from: HexId, to: HexId, collect: boolean): Promise<SweepResult> {
  const { miden } = backend;
  await miden.sync();
  await backend.lock(`auto-consume:${from}`, () => consumeWaiting(backend, from));
  let { assets } = await backend.part(AccountCache).require(from, "accountId");
  if (assets.length === 0) return { transactionId: null, assets, noteIds: [], collected: false };

  const noteType = storageModeOf(from) === "private" && backend.store.transport ? "private" : "public";
  let notes: Note[] = [];
  const { transactionId, outputNoteIds } = await transact(
    backend,
    from,
    { skipSync: true },
    {
      field: "accountId",
      relay: "payments",
      build(state) {
        assets = state.assets;
        const built = paymentRequest(
          chunks(assets, ASSETS_PER_NOTE).map((part) => ({ from, to, noteType, assets: part })),
        );
        notes = built.notes;
        return built.request;
      },
    },
  );
  // The funds have left the session. If the owner declines to collect now, the note waits for them.
  const collected =
    collect &&
    (await isOwnAccount(backend, to)) &&
    (await waitForCommit(miden, transactionId, { timeoutMs: COMMIT_WAIT_MS, intervalMs: 500 })
      .then(() => consume(miden, { accountId: to, notes, skipSync: true }))
      .then(
        () => true,
        () => false,
      ));
  return { transactionId, assets, noteIds: outputNoteIds, collected };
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
        backend.lock(`session:sweep/${from}`, () => sweepWallet(backend, from, to, options.collect ?? true)),
      );
  });
}
