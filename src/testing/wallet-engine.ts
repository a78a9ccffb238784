/** What the stand-in for the wallet extension does with its own store and keys. */
import { waitForCommit } from "../core/history/transactions";
import { NoteCache } from "../core/notes/read";
import { getConsumableNotes } from "../core/notes/select";
import { loadInput } from "../core/payments/inputs";
import { perform } from "../core/pipeline/call";
import { transact } from "../core/pipeline/transact";
import { act } from "../core/runtime/action";
import type { Backend } from "../core/runtime/backend";
import { encodeAddress, parseAccountId } from "../core/runtime/ids";
import type { Miden } from "../core/runtime/miden";
import type { Transaction } from "../driver";
import { formats } from "../drivers";
import type { HexId } from "../values/account-id";
import type { Asset } from "../values/assets";
import { ignore } from "../values/async";
import { fromBase64, toBase64 } from "../values/bytes";
import { ANYTHING } from "../values/effects";
import { messageOf } from "../values/errors";
import type { NoteVisibility } from "../values/options";
import { randomWord } from "../values/words";

/** The extension's forms of a transaction. */
export type WalletTransaction =
  | {
      type: "send";
      payload: {
        recipientAddress: string;
        faucetId: string;
        noteType: NoteVisibility;
        amount: number | string;
        recallBlocks?: number;
      };
    }
  | { type: "consume"; payload: { noteId: string; noteBytes?: string } }
  | {
      type: "custom";
      payload: {
        address: string;
        recipientAddress: string;
        transactionRequest: string;
        importNotes?: string[];
      };
    };

export type WalletOutput = { txHash: string; outputNotes: string[] } | { errorMessage: string };

const COMMIT_WAIT_MS = 10_000;

/** The extension writes the testnet's addresses on every network. */
export function walletAddress(id: HexId): string {
  return encodeAddress(id, "mtst");
}

function parseAddress(address: string): HexId {
  if (!address.startsWith("mtst1")) throw new Error("failed to parse the address");
  return parseAccountId(address, "address");
}

export function describeAssets(assets: Asset[]): { faucetId: string; amount: string }[] {
  return assets.map(({ assetId, amount }) => ({ faucetId: walletAddress(assetId), amount: String(amount) }));
}

async function transactionOf(
  backend: Backend,
  from: HexId,
  { type, payload }: WalletTransaction,
): Promise<Transaction> {
  if (type === "custom") {
    if (parseAddress(payload.address) !== from)
      throw new Error("failed to execute transaction: no such account");
    return { request: fromBase64(payload.transactionRequest) };
  }
  if (type === "consume")
    return { consume: [await loadInput(backend, from, { id: payload.noteId, field: "noteId" })] };
  const { recipientAddress, faucetId, amount, noteType, recallBlocks } = payload;
  const assets = [{ assetId: parseAddress(faucetId), amount: BigInt(amount) }];
  const recallHeight = recallBlocks && (await backend.ledger.height()) + recallBlocks;
  return {
    create: [
      {
        from,
        to: parseAddress(recipientAddress),
        assets,
        noteType,
        recallHeight,
        serialNumber: randomWord(),
      },
    ],
  };
}

/** The ticket is the idempotency key, so a reload may run this again, and does not lose what was approved. Private notes get one attempt at delivery, after the commit. */
export function runInWallet(
  miden: Miden,
  accountId: HexId,
  ticket: string,
  transaction: WalletTransaction,
): Promise<WalletOutput> {
  return perform(miden, null, {}, async (backend, call) => {
    const { ledger, chain } = backend;
    const { txId, outputNoteIds } = await transact(
      call,
      accountId,
      { idempotencyKey: ticket, retryIfDiscarded: true },
      {
        field: "address",
        relay: "none",
        terms: null,
        isVerbatim: true,
        build: async () => ({
          transaction: await transactionOf(backend, accountId, transaction),
          allowed: ANYTHING,
        }),
      },
    );
    const notes = (await Promise.all(outputNoteIds.map((id) => ledger.wholeNote(id, "sent")))).filter(
      (note) => !!note,
    );
    const output = { txHash: txId, outputNotes: notes.map((note) => toBase64(note.bytes)) };
    const { transport } = chain;
    const privateNotes = notes.filter(({ isPublic }) => !isPublic);
    if (transaction.type === "consume" || !transaction.payload.recipientAddress || privateNotes.length === 0)
      return output;
    await waitForCommit(miden, txId, { timeoutMs: COMMIT_WAIT_MS }).catch(ignore);
    try {
      for (const { envelope, tag } of privateNotes)
        await backend.lock("delivery", () => transport!.send(envelope, tag));
    } catch {
      if (transaction.type === "send") return { errorMessage: "Transaction failed" };
    }
    return output;
  }).catch((error: unknown) => ({ errorMessage: messageOf(error) }));
}

export function consumableInWallet(miden: Miden, accountId: HexId): Promise<object[]> {
  return act(miden, async (backend) => {
    // It lists every note that it could consume, and does not say what that would cost.
    const listed = await getConsumableNotes(miden, { accountId, includeCostly: true });
    const ids = listed.map((note) => formats().toPlain("noteRef", note).id);
    const notes = (await backend.part(NoteCache).read()).filter(({ id }) => ids.includes(id));
    return notes.map(({ id, sender, assets, record }) => ({
      noteId: id,
      senderAccountId: sender ? walletAddress(sender) : undefined,
      assets: describeAssets(assets),
      ...formats().toPlain("walletNote", record),
    }));
  });
}

export function signInWallet(miden: Miden, key: string, signingInputs: Uint8Array): Promise<Uint8Array> {
  return act(miden, async ({ ledger }) => formats().sign((await ledger.key(key))!, signingInputs));
}
