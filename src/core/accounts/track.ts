import { protocol } from "../../drivers";
import { collection } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import { ignore } from "../../values/async";
import { badField } from "../../values/errors";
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
  const notOnChain = (cause?: unknown): Error =>
    badField(
      field,
      `${id} is not on this chain. An account gets there with its first transaction.`,
      "ACCOUNT_NOT_FOUND",
      cause,
    );
  if (!backend.chain.facts.isShared) throw notOnChain();
  await syncIfStale(backend);
  try {
    await backend.write(async () => {
      if (await isTracked()) return;
      if (isOwn) await lookBack(backend, id);
      await backend.ledger.addAccount({ kind: "chain", id });
    });
  } catch (error) {
    throw protocol.says(error, "notOnChain") ? notOnChain(error) : error;
  }
}
