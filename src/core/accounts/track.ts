import { protocol } from "../../drivers";
import { collection } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import { ignore } from "../../values/async";
import { badField, MidenError } from "../../values/errors";
import type { Backend } from "../runtime/backend";
import { isPrivateId } from "../runtime/ids";

interface Lookback {
  after: number;
  last: number;
}

/** The blocks of both, and those between. */
export function spanning(one: Lookback, other: Lookback = one): Lookback {
  return { after: Math.min(one.after, other.after), last: Math.max(one.last, other.last) };
}

/** By account, the blocks that the store passed before it held the account, and has yet to search for its notes. */
export const lookbacks = /* @__PURE__ */ collection<Lookback>("lookback", (own, restored, { isSameChain }) =>
  isSameChain && own ? spanning(own, restored) : restored,
);

/** A sync makes a call for each block that concerns the store, so the store goes to the tip before it tracks more. */
export async function syncIfStale({ chain, miden: { syncLoop } }: Backend): Promise<void> {
  if (chain.facts.isShared && !syncLoop.isFresh) await syncLoop.sync();
}

/** The same for a store that has never synced, before work that needs no node. */
export async function syncIfNew(backend: Backend): Promise<void> {
  if ((await backend.ledger.height()) === 0) await syncIfStale(backend).catch(ignore);
}

/** For an account of the user's that may have been paid before the store knew it. */
export async function lookBack({ store, chain, ledger }: Backend, id: HexId): Promise<void> {
  if (chain.facts.isShared) await lookbacks.save(store, id, { after: 0, last: await ledger.height() });
}

function notOnChain(id: HexId, field: string, cause?: unknown): MidenError {
  return badField(
    field,
    `${id} is not on this chain. An account gets there with its first transaction.`,
    "ACCOUNT_NOT_FOUND",
    cause,
  );
}

/** Handles the failure of a question about an account. */
export function missing(id: HexId, field: string): (error: unknown) => never {
  return (error) => {
    throw protocol.says(error, "notOnChain") ? notOnChain(id, field, error) : error;
  };
}

/** Imports a public account from the chain, unless the store already holds it. */
export async function trackAccount(
  backend: Backend,
  id: HexId,
  field: string,
  isOwn: boolean = false,
): Promise<void> {
  const isTracked = async (): Promise<boolean> => !!(await backend.ledger.head(id));
  if (await isTracked()) return;
  if (isPrivateId(id)) {
    throw badField(
      field,
      `${id} is private, so the chain does not have its state. Import its file.`,
      "ACCOUNT_NOT_FOUND",
    );
  }
  if (!backend.chain.facts.isShared) throw notOnChain(id, field);
  await syncIfStale(backend);
  const track = async (): Promise<void> => {
    if (await isTracked()) return;
    if (isOwn) await lookBack(backend, id);
    await backend.ledger.addAccount({ kind: "chain", id });
  };
  await backend.write(track).catch(missing(id, field));
}

/**
 * A token's transfer policy and a foreign account are read at the store's block, which a node keeps for only 50 more. If
 * the node is down, the sync says so.
 */
export function atRecentBlock<T>({ miden }: Backend, work: () => Promise<T>): Promise<T> {
  return work().catch(async (error: unknown) => {
    if (!protocol.says(error, "foreignUnread")) throw error;
    await miden.syncLoop.sync();
    return work();
  });
}
