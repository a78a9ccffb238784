import type { HexId } from "../../values/account-id";
import { ignore } from "../../values/async";
import { badField, inShort, type MidenError } from "../../values/errors";
import { derivedWallets } from "../accounts/derived";
import { AccountCache } from "../accounts/read";
import { unreconciled } from "../accounts/unreconciled";
import { addFile } from "../backup/account-files";
import { Inbox } from "../notes/inbox";
import { rescanNotes } from "../notes/rescan";
import { act } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { readLink, type Link } from "../signers/phrase";
import { isKeyLocal, keyHolder } from "../signers/signer";
import { VaultKey } from "../signers/vault-key";
import { linkOf } from "./keys";
import { keepPhrase } from "./phrase";
import { findWallets } from "./scan";
import { damaged, Shelf, type Item } from "./shelf";
import { loadSaver } from "./step";

/** What a phrase has brought back. All ids are in hex. */
export interface RecoverResult {
  /** The accounts that are in its backup, or that were found on chain. */
  accountIds: string[];
  /** Those of them that cannot spend, because they are private and the backup lacks their latest state. */
  lockedAccountIds: string[];
  /**
   * Those that were used after their last save. A public one can spend, but its latest private notes and idempotency
   * keys are missing.
   */
  behindAccountIds: string[];
}

function nothingFound(hasStorage: boolean): MidenError {
  return inShort(
    "Nothing was found for these words. Check them, and that this is the right app.",
    badField(
      "phrase",
      `no wallet of it is on this chain${hasStorage ? ", and the storage has no backup under it" : ""}. Nothing was changed.`,
      "ACCOUNT_NOT_FOUND",
    ),
  );
}

/** Accounts would otherwise leave the backup of the words that their owner has written down. */
async function requireNoOtherPhrase(backend: Backend, link: Link): Promise<void> {
  if (
    ((await readLink(backend)) ?? link).id === link.id ||
    (await backend.ledger.snapshot()).accounts.size === 0
  )
    return;
  throw inShort(
    "This device already has accounts under another recovery phrase.",
    badField(
      "phrase",
      "this store has accounts under another phrase. Use another storeName. Nothing was changed.",
      "ACCOUNT_EXISTS",
    ),
  );
}

interface Adopted {
  /** All that the backup holds. */
  items: Item[];
  /** The accounts that the chain has in a state from the backup. A session may move one on before the call ends. */
  currentIds: HexId[];
}

function accountsIn(items: Item[]): HexId[] {
  return items.flatMap(([key]) => (key.startsWith("account/") ? (key.split("/")[1] as HexId) : []));
}

async function isStateIn({ ledger }: Backend, id: HexId, items: Item[]): Promise<boolean> {
  const head = await ledger.head(id);
  return !!head && items.some(([key, , , text]) => key.endsWith(`/${id}`) && text?.includes(head.commitment));
}

async function adopt(backend: Backend, link: Link, phrase: string): Promise<Adopted> {
  const saver = await loadSaver(backend);
  return saver.alone(async () => {
    await backend.lock("store", () =>
      requireNoOtherPhrase(backend, link).then(() => keepPhrase(backend, link, phrase)),
    );
    const items = (await saver.exchange(false, (exchange) => exchange.pull()))?.received ?? [];
    const [unsure, currentIds] = [await unreconciled.ids(backend.store), [] as HexId[]];
    for (const id of accountsIn(items))
      if (!unsure.includes(id) && (await isStateIn(backend, id, items))) currentIds.push(id);
    return { items, currentIds };
  });
}

async function describe(
  backend: Backend,
  { items, currentIds }: Adopted,
  found: HexId[],
): Promise<RecoverResult> {
  const result: RecoverResult = {
    accountIds: [...new Set([...accountsIn(items), ...found])].sort(),
    lockedAccountIds: [],
    behindAccountIds: [],
  };
  for (const id of result.accountIds as HexId[]) {
    const [state, isLocked] = [
      await backend.part(AccountCache).read(id).catch(ignore),
      await backend.part(AccountCache).isLocked(id),
    ];
    const isSaved = currentIds.includes(id) || (await isStateIn(backend, id, items));
    if (isLocked) result.lockedAccountIds.push(id);
    if (isLocked || (state && !isSaved && isKeyLocal(await keyHolder(backend, state))))
      result.behindAccountIds.push(id);
  }
  return result;
}

/**
 * Brings back all that a phrase's backup holds, and the phrase's wallets that are on chain. The store keeps what it has,
 * and the chain picks each account's state. A phrase that leads to nothing changes nothing.
 */
export function recoverFromPhrase(miden: Miden, words: string): Promise<RecoverResult> {
  return act(miden, async (backend) => {
    const phrase = (await import("../../values/phrase")).parsePhrase(words);
    const [link, storage] = [await linkOf(backend, phrase, true), backend.miden.settings.recovery?.storage];
    await backend.part(VaultKey).require();
    await requireNoOtherPhrase(backend, link);
    await backend.miden.syncLoop.sync();
    const stored = storage && (await new Shelf(storage, link).readHead());
    const alone = stored?.state === "whole" ? null : await findWallets(backend, link, phrase);
    if (alone?.length === 0 && (await readLink(backend))?.id !== link.id)
      throw stored?.state === "damaged" ? damaged() : nothingFound(!!storage);

    const adopted = await adopt(backend, link, phrase);
    const found = alone ?? (await findWallets(backend, link, phrase));
    for (const [key, file] of found)
      await derivedWallets.save(backend.store, key, await addFile(backend, file));
    await miden.sync();
    while (await backend.part(Inbox).collect());
    if (stored && adopted.items.some(([key]) => key.startsWith("tag/")))
      await rescanNotes(miden, { fromBlock: stored.head.height }).catch(ignore);
    await backend.changes.publish("recovery");
    return describe(
      backend,
      adopted,
      found.map(([, { id }]) => id),
    );
  });
}
