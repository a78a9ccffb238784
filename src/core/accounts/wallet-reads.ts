import { publicNoteFile } from "../../sdk/note-transfer";
import type { Collection } from "../../sdk/records";
import { tryAccountId, type HexId } from "../../values/account-id";
import { parseChoice } from "../../values/arguments";
import { totalOf, type Asset } from "../../values/assets";
import { coalesce, ignore } from "../../values/async";
import { failure } from "../../values/errors";
import { stringifyJson } from "../../values/json";
import { parseDigest } from "../../values/words";
import { act } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Topic } from "../runtime/events";
import type { Miden } from "../runtime/miden";
import type { WalletNote } from "../runtime/signer";
import { connectedSigner, refusalOf } from "../signers/signer";
import { runsInWallet, walletAccountOf } from "../signers/wallet-account";
import { isSilent, walletAssets, walletNotes, type ListedNote } from "./holdings";

/** A wallet's open prompt holds its reads up, so nothing waits for one longer than this. */
export const WALLET_PATIENCE_MS = 1500;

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
  const refuse = (cause: unknown): never => {
    throw refusalOf(signer, cause);
  };
  if (read === "assets") {
    const assets = parseAssets(await signer.executor!.assets().catch(refuse));
    return keep(backend, walletAssets, id, assets, `account:${id}`);
  }
  const listed: ListedNote[] = [];
  for (const note of await signer.executor!.notes().catch(refuse)) {
    const noteId = parseDigest(note.id, "noteId");
    if (await backend.store.noteStatus(noteId)) continue;
    if (!note.isPublic) {
      listed.push({ id: noteId, sender: tryAccountId(note.sender), assets: parseAssets(note.assets) });
      continue;
    }
    // The chain has its script, which says more than the wallet does.
    const request = { file: publicNoteFile(noteId), afterBlock: 0 };
    await backend.write(() => backend.store.engine.run("importNote", request)).catch(ignore);
  }
  await keep(backend, walletNotes, id, listed, "notes");
}

/** Makes the reads that open no prompt, one round at a time. */
export class WalletReads {
  constructor(private readonly backend: Backend) {}

  /** Gives whether the assets were read. */
  readonly refresh: () => Promise<boolean> = coalesce(async () => {
    const { backend } = this;
    const id = walletAccountOf(backend);
    if (!id || !(await runsInWallet(backend, id))) return false;
    const attempt = async (read: "assets" | "notes"): Promise<boolean> =>
      isSilent(backend, read) &&
      readFromWallet(backend, id, read).then(
        () => true,
        () => false,
      );
    const [hasAssets] = await Promise.all([attempt("assets"), attempt("notes")]);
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
