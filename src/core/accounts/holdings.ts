import { collection } from "../../sdk/records";
import type { Account } from "../../sdk/types";
import type { HexId } from "../../values/account-id";
import { totalOf, type Asset } from "../../values/assets";
import type { Backend } from "../runtime/backend";
import { isWalletHeld, walletAccountOf } from "../signers/wallet-account";
import { changeOf, notesBeingSpent, readJobs } from "../signers/wallet-jobs";
import { AccountCache } from "./read";

/** What an account has, whoever keeps its state. */
export interface Holding {
  /** Null if the store does not hold the account. */
  account: Account | null;
  assets: Asset[];
  isLocked: boolean;
  isEstimate: boolean;
}

/** A private note that the wallet has listed. */
export interface ListedNote {
  id: string;
  nullifier?: string;
  sender: HexId | null;
  assets: Asset[];
}

/** By account, what its wallet last said. The assets also follow the transactions made here since. */
export const walletAssets = /* @__PURE__ */ collection<Asset[]>("wallet-assets", "chain");
export const walletNotes = /* @__PURE__ */ collection<ListedNote[]>("wallet-notes", "chain");

export function isSilent({ miden: { signer } }: Backend, read: "assets" | "notes"): boolean {
  return !!signer?.isConnected && !!signer.executor?.isSilent(read);
}

/** Whether what the wallet last said of its assets can be taken for their present state. */
export class WalletView {
  /** Whether the last silent read in this tab was answered. */
  isAnswering = false;

  constructor(private readonly backend: Backend) {}

  get isExact(): boolean {
    return this.isAnswering && isSilent(this.backend, "assets");
  }
}

/** Submitted transactions count. It never asks the wallet. */
export async function readHolding(backend: Backend, id: HexId): Promise<Holding> {
  const { store } = backend;
  if (await isWalletHeld(backend, id)) {
    const assets = (await walletAssets.get(store, id)) ?? [];
    return { account: null, assets, isLocked: false, isEstimate: !backend.part(WalletView).isExact };
  }
  const [state, head] = await Promise.all([backend.part(AccountCache).read(id), store.account(id)]);
  // A public account's state comes from the chain, a block after its wallet has submitted.
  const ahead = (id === walletAccountOf(backend) ? await readJobs(backend) : []).filter(
    (job) => job.state === "submitted" && job.commitment === head?.commitment,
  );
  const assets = state?.assets ?? [];
  return {
    account: state?.account ?? null,
    assets: ahead.length > 0 ? totalOf([...assets, ...ahead.flatMap(changeOf)]) : assets,
    isLocked: !!head?.isLocked,
    isEstimate: false,
  };
}

/** The notes that the wallet can consume, and whose details the store lacks. */
export async function walletOnlyNotes(
  backend: Backend,
  id: HexId | null = walletAccountOf(backend),
): Promise<ListedNote[]> {
  if (!id || id !== walletAccountOf(backend)) return [];
  const spending = await notesBeingSpent(backend);
  const listed = (await walletNotes.get(backend.store, id)) ?? [];
  return listed.filter((note) => !spending.has(note.id) && !backend.changes.snapshot.notes.has(note.id));
}
