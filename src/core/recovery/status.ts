import type { HexId } from "../../values/account-id";
import { ignore } from "../../values/async";
import type { HookError } from "../../values/errors";
import { derivedWallets } from "../accounts/derived";
import { AccountCache } from "../accounts/read";
import { readJournal } from "../journal/journal";
import { isOpen } from "../journal/states";
import type { Backend } from "../runtime/backend";
import { isPrivateId } from "../runtime/ids";
import type { Miden } from "../runtime/miden";
import { isPhraseName, readLink, type Link } from "../signers/phrase";
import { isKeyLocal, keyHolder } from "../signers/signer";
import { withStore } from "../vault/vault";
import { walletAccountOf } from "../wallet/account";
import { loadSaver } from "./step";

/**
 * It is `"none"` without a phrase, `"saved"` when the phrase would bring everything back, and `"saving"` while an upload
 * is due. It is `"behind"` when something could not be saved, or when the backup lacks the state of a locked account.
 */
export type RecoveryStatus = "none" | "saving" | "saved" | "behind";

/** What the phrase would not bring back now. All ids are in hex. */
export interface RecoveryState {
  /** Whether the phrase would bring everything back. */
  status: RecoveryStatus;
  /** The accounts whose key, state or latest transactions are on this device alone. */
  unsavedAccountIds: string[];
  /** The notes that are not in the backup yet. */
  unsavedNoteIds: string[];
  /** The names of the secrets whose value is not in the backup yet. */
  unsavedSecrets: string[];
  /** The accounts that were used elsewhere, and whose state is neither here nor in the backup. */
  lockedAccountIds: string[];
  /** Why the last save failed, or what the backup lacks. Otherwise null. */
  error: HookError | null;
}

export const NO_PHRASE: RecoveryState = {
  status: "none",
  unsavedAccountIds: [],
  unsavedNoteIds: [],
  unsavedSecrets: [],
  lockedAccountIds: [],
  error: null,
};

/** Without a storage, the phrase brings back only its own public wallets. */
async function beyondPhrase(backend: Backend, link: Link): Promise<HexId[]> {
  const derived = [...(await derivedWallets.all(backend.store))].flatMap(([key, id]) =>
    key.startsWith(link.id) && !isPrivateId(id) ? id : [],
  );
  const ids: HexId[] = [];
  for (const id of backend.changes.snapshot.accounts.keys()) {
    const state = derived.includes(id) ? null : await backend.part(AccountCache).read(id).catch(ignore);
    if (state && (isPrivateId(id) || isKeyLocal(await keyHolder(backend, state)))) ids.push(id);
  }
  return ids;
}

/** Whether the recovery phrase would bring everything back, and what it would not. It asks neither the node nor the storage. */
export function getRecovery(miden: Miden): Promise<RecoveryState> {
  return withStore(miden, async (backend) => {
    const link = await readLink(backend);
    if (!link) return NO_PHRASE;
    // The chain may be about to decide a transaction that explains the lock.
    const busy = [
      walletAccountOf(backend),
      ...(await readJournal(backend)).filter(isOpen).map(({ accountId }) => accountId),
    ];
    const lockedAccountIds = [...backend.changes.snapshot.locked].filter((id) => !busy.includes(id)).sort();
    if (!backend.miden.settings.recovery) {
      const unsavedAccountIds = (await beyondPhrase(backend, link)).sort();
      return {
        ...NO_PHRASE,
        status: unsavedAccountIds.length > 0 ? "behind" : "saved",
        unsavedAccountIds,
        lockedAccountIds,
      };
    }
    const saver = await loadSaver(backend);
    const unsaved = await saver.unsaved();
    const named = (...kinds: string[]): string[] =>
      [...new Set(unsaved.flatMap(({ kind, name }) => (kinds.includes(kind) ? name : [])))].sort();
    const accountIds = new Set(named("account", "states"));
    for (const id of named("key").length > 0 ? backend.changes.snapshot.accounts.keys() : [])
      if (
        (await backend.part(AccountCache).read(id).catch(ignore))?.keys.some((key) =>
          named("key").includes(key),
        )
      )
        accountIds.add(id);
    const isBehind = lockedAccountIds.length > 0 || (unsaved.length > 0 && !!saver.error);
    return {
      status: isBehind ? "behind" : unsaved.length > 0 ? "saving" : "saved",
      unsavedAccountIds: [...accountIds].sort(),
      unsavedNoteIds: named("note", "sent").filter(
        (id) => backend.changes.snapshot.notes.get(id) !== "consumed",
      ),
      unsavedSecrets: named("secret").filter((name) => !isPhraseName(name)),
      lockedAccountIds,
      error: saver.error,
    };
  });
}
