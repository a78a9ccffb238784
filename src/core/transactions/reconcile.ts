/** Lets the chain's commitment pick each doubted account's state. Everything here runs under the store lock. */
import { learnState, storedStates, type StoredState } from "../../sdk/account-states";
import { saveRecords, type RecordChange } from "../../sdk/records";
import { rewrite } from "../../sdk/rewrite";
import type { AccountHead } from "../../sdk/store";
import { storageModeOf, type HexId } from "../../values/account-id";
import { failure } from "../../values/errors";
import { doubts, putBy, spareStates } from "../accounts/doubts";
import type { Backend } from "../runtime/backend";
import type { SyncStep } from "../runtime/wiring";
import { isOpen, readJournal } from "./journal";

export async function sparesOf({ store }: Backend, id: HexId): Promise<StoredState[]> {
  return [...(await spareStates.all(store))].flatMap(([key, state]) => (key.startsWith(id) ? state : []));
}

/** The chain never returns to a nonce that it has reached. */
function withoutPassed(id: HexId, spares: StoredState[], nonce: bigint): RecordChange[] {
  return spares.flatMap((spare) =>
    spare.nonce <= nonce ? spareStates.change(`${id}/${spare.commitment}`, undefined) : [],
  );
}

/** Null if the account is not on chain. */
async function chainCommitment({ store }: Backend, id: HexId, known: StoredState[]): Promise<string | null> {
  if (store.isSandbox) {
    const newestFirst = known
      .toSorted((a, b) => Number(b.nonce - a.nonce))
      .map(({ commitment }) => commitment);
    return (await store.engine.run("findInSandbox", newestFirst))[0] ?? null;
  }
  const { commitment, block } = await store.engine.run("chainState", id);
  if (block < (await store.height())) throw failure("NODE_UNREACHABLE", "The node is behind this store.");
  return commitment;
}

/** Gives whether the account's state or lock changed. */
async function reconcileAccount(backend: Backend, id: HexId, head: AccountHead): Promise<boolean> {
  const { store } = backend;
  const [stored, spares] = [await storedStates(store, id), await sparesOf(backend, id)];
  const known = [...stored, ...spares];
  const commitment = await chainCommitment(backend, id, known);
  let state = known.find((each) => (commitment ? each.commitment === commitment : each.nonce === 0n));
  if (!state && commitment && storageModeOf(id) !== "private") {
    state = await learnState(store, (await store.engine.run("fetchAccount", id)).account!);
  }

  const settled = doubts.change(id, undefined);
  if (!state) {
    // With a spare state, the account is looked at again after each sync: the chain may be about to reach it.
    const current = stored.find((each) => each.commitment === head.commitment)!;
    await rewrite(store, [{ kind: "lock", accountId: id }], [settled, putBy(id, current)]);
    return !head.isLocked;
  }
  const { nonce } = state;
  const isChanged = head.isLocked || state.commitment !== head.commitment;
  await rewrite(
    store,
    [{ kind: "select", state }],
    [
      settled,
      ...withoutPassed(id, spares, nonce),
      // A later state may be waiting in the node's mempool.
      ...stored.filter((each) => each.nonce > nonce).map((each) => putBy(id, each)),
    ],
  );
  return isChanged;
}

/**
 * Runs after every import, restore, rollback and refusal, and for a locked account that has spare states. An account
 * with an undecided transaction, or one that the node does not answer for, stays doubted until a later sync.
 */
export async function reconcile(backend: Backend): Promise<boolean> {
  const { store } = backend;
  const [doubted, spared] = await Promise.all([doubts.ids(store), spareStates.ids(store)]);
  const ids = new Set([...doubted, ...spared.map((key) => key.split("/")[0])] as HexId[]);
  const busy =
    ids.size > 0 ? (await readJournal(backend)).filter(isOpen).map(({ accountId }) => accountId) : [];
  let isChanged = false;
  for (const id of ids) {
    const head = await store.account(id);
    if (!head && doubted.includes(id)) await doubts.save(store, id, undefined);
    if (!head || busy.includes(id)) continue;
    if (head.isLocked || doubted.includes(id))
      isChanged = (await reconcileAccount(backend, id, head).catch(() => false)) || isChanged;
    else await saveRecords(store, withoutPassed(id, await sparesOf(backend, id), head.nonce));
  }
  return isChanged;
}

export const reconcileStep: SyncStep = {
  isDue: async ({ store }) => (await doubts.ids(store)).length > 0,
  settle: async (backend) => ((await reconcile(backend)) ? ["accounts"] : []),
};
