import type { Collection } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import { parseChoice } from "../../values/arguments";
import { totalOf, type Asset } from "../../values/assets";
import { coalesce, ignore, within } from "../../values/async";
import { failure } from "../../values/errors";
import { stringifyJson } from "../../values/json";
import { parseDigest } from "../../values/words";
import { act } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Topic } from "../runtime/events";
import { tryAccountId } from "../runtime/ids";
import type { Miden } from "../runtime/miden";
import type { WalletNote } from "../runtime/signer";
import { answerInTime, connectedSigner, refusalOf } from "../signers/signer";
import { runsInWallet, walletAccountOf } from "./account";
import { isSilent, walletAssets, walletNotes, WalletView, type ListedNote } from "./holdings";

/** A wallet's open prompt holds its reads up, so nothing waits for one longer than this. */
export const WALLET_PATIENCE_MS = 1500;

/** A silent read that takes longer counts as unanswered, and is asked again with the next round. */
const SILENT_READ_MS = 5000;

/** A non-fungible asset is left out. */
function parseAssets(assets: WalletNote["assets"]): Asset[] {
  return totalOf(
    assets.flatMap(({ assetId, amount }) => {
      const id = tryAccountId(assetId);
      return id ? { assetId: id, amount } : [];
    }),
  );
}

async function keep<T>(
  backend: Backend,
  records: Collection<T>,
  id: HexId,
  value: T,
  topic: Topic,
): Promise<void> {
  // The answer may be about an account that the wallet has switched to meanwhile.
  if (
    id !== walletAccountOf(backend) ||
    stringifyJson(await records.get(backend.store, id)) === stringifyJson(value)
  )
    return;
  await records.save(backend.store, id, value);
  await backend.changes.publish(topic);
}

/** Asks the wallet, which may prompt. */
export async function readFromWallet(backend: Backend, id: HexId, read: "assets" | "notes"): Promise<void> {
  const signer = connectedSigner(backend);
  const reads = backend.part(WalletReads);
  const number = ++reads.asked;
  const answerTo = <T>(question: Promise<T>): Promise<T> =>
    answerInTime(
      backend,
      signer,
      question.catch((cause: unknown) => Promise.reject(refusalOf(signer, cause))),
    );
  /** An answer that a later one has overtaken is out of date. */
  const isNewest = (): boolean => (reads.answered[read] = Math.max(reads.answered[read], number)) === number;
  if (read === "assets") {
    const assets = parseAssets(await answerTo(signer.executor!.assets()));
    if (isNewest()) await keep(backend, walletAssets, id, assets, `account:${id}`);
    return;
  }
  const listed: ListedNote[] = [];
  for (const note of await answerTo(signer.executor!.notes())) {
    const noteId = parseDigest(note.id, "noteId");
    if (await backend.ledger.noteStatus(noteId)) continue;
    if (!note.isPublic) {
      const nullifier = /^0x[\da-f]{64}$/.test(note.nullifier ?? "") ? note.nullifier : undefined;
      listed.push({
        id: noteId,
        nullifier,
        sender: tryAccountId(note.sender),
        assets: parseAssets(note.assets),
      });
      continue;
    }
    // The chain has its script, which says more than the wallet does.
    await backend.write(() => backend.ledger.importNote({ id: noteId })).catch(ignore);
  }
  if (isNewest()) await keep(backend, walletNotes, id, listed, "notes");
}

/** Makes the reads that open no prompt, one round at a time. */
export class WalletReads {
  /** Reads are numbered as they are asked. */
  asked = 0;
  readonly answered = { assets: 0, notes: 0 };

  constructor(private readonly backend: Backend) {}

  /** Gives whether the assets were read. */
  readonly refresh: () => Promise<boolean> = coalesce(async () => {
    const { backend } = this;
    const id = walletAccountOf(backend);
    if (!id) return false;
    const attempt = async (read: "assets" | "notes"): Promise<boolean> => {
      if (!isSilent(backend, read)) return false;
      const answered = readFromWallet(backend, id, read).then(() => true);
      return !!(await within(answered, SILENT_READ_MS).catch(ignore));
    };
    const readAssets = async (): Promise<boolean> => {
      if (!(await runsInWallet(backend, id))) return false;
      const view = backend.part(WalletView);
      const was = view.isAnswering;
      view.isAnswering = await attempt("assets");
      if (view.isAnswering !== was) await backend.changes.refresh(`account:${id}`).catch(ignore);
      return view.isAnswering;
    };
    const [hasAssets] = await Promise.all([readAssets(), attempt("notes")]);
    return hasAssets;
  });
}

/** Asks the connected wallet for its account's assets or waiting notes, which may open a prompt. The hooks then show its answer. */
export function askWallet(miden: Miden, read: "assets" | "notes"): Promise<void> {
  return act(miden, async (backend) => {
    parseChoice(read, "read", ["assets", "notes"]);
    const id = walletAccountOf(backend);
    if (!id) throw failure("SIGNER_DISCONNECTED", "No wallet that executes transactions is connected.");
    await readFromWallet(backend, id, read);
  });
}
