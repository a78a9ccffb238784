import { collection } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import type { Asset } from "../../values/assets";
import type { Backend } from "../runtime/backend";
import { walletAccountOf } from "./account";
import { notesBeingSpent } from "./jobs";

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
