import { collection } from "../../sdk/records";
import { storageModeOf, type HexId } from "../../values/account-id";
import { ignore } from "../../values/async";
import { badField, messageOf } from "../../values/errors";
import type { Backend } from "../runtime/backend";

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
export async function reachTip({ store, miden: { syncLoop } }: Backend): Promise<void> {
  if (!store.isSandbox && !syncLoop.isFresh) await syncLoop.sync();
}

/** The same for a store that has never synced, before work that needs no node. */
export async function leaveGenesis(backend: Backend): Promise<void> {
  if ((await backend.store.height()) === 0) await reachTip(backend).catch(ignore);
}

/** For an account of the user's that may have been paid before the store knew it. */
export async function lookBack({ store }: Backend, id: HexId): Promise<void> {
  if (!store.isSandbox) await lookbacks.save(store, id, { after: 0, last: await store.height() });
}

/** Imports a public account from the chain, unless the store already holds it. */
export async function trackAccount(
  backend: Backend,
  id: HexId,
  field: string,
  isOwn: boolean = false,
): Promise<void> {
  const isTracked = async (): Promise<boolean> => !!(await backend.store.account(id));
  if (await isTracked()) return;
  if (storageModeOf(id) === "private") {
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
  // The embedded chain panics on an account that it lacks, and has none that its store lacks.
  if (backend.store.isSandbox) throw notOnChain();
  await reachTip(backend);
  try {
    await backend.write(async () => {
      if (await isTracked()) return;
      if (isOwn) await lookBack(backend, id);
      await backend.store.engine.run("importAccountById", id);
    });
  } catch (error) {
    throw /not found|without details|invalid request param/i.test(messageOf(error))
      ? notOnChain(error)
      : error;
  }
}
