/** Lets the chain's commitment pick each unreconciled account's state. Everything here runs under the store lock. */
import type { AccountHead, StoredState } from "../../driver";
import { saveRecords, type RecordChange } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import { failure } from "../../values/errors";
import { keepAsSpare, spareStates, unreconciled } from "../accounts/unreconciled";
import type { Backend } from "../runtime/backend";
import { isPrivateId } from "../runtime/ids";
import type { SyncStep } from "../runtime/wiring";
import { readJournal } from "./journal";
import { isOpen } from "./states";

export async function sparesOf({ store }: Backend, id: HexId): Promise<StoredState[]> {
  return [...(await spareStates.all(store))].flatMap(([key, state]) => (key.startsWith(id) ? state : []));
}

/** Deletes the spare states at or below the chain's nonce, which only rises. */
function withoutPassed(id: HexId, spares: StoredState[], nonce: bigint): RecordChange[] {
  return spares.flatMap((spare) =>
    spare.nonce <= nonce ? spareStates.change(`${id}/${spare.commitment}`, undefined) : [],
  );
}

/** Null if the account is not on chain. */
async function chainCommitment(
  { chain, ledger }: Backend,
  id: HexId,
  known: StoredState[],
): Promise<string | null> {
  const newestFirst = known.toSorted((a, b) => Number(b.nonce - a.nonce)).map((state) => state.commitment);
  const { commitment, block } = await chain.commitmentOf(id, newestFirst);
  if (block < (await ledger.height())) throw failure("NODE_UNREACHABLE", "The node is behind this store.");
  return commitment;
}

/** Gives whether the account's state or lock changed. */
async function reconcileAccount(backend: Backend, id: HexId, head: AccountHead): Promise<boolean> {
  const { ledger, chain } = backend;
  const [stored, spares] = [await ledger.states(id), await sparesOf(backend, id)];
  const known = [...stored, ...spares];
  const commitment = await chainCommitment(backend, id, known);
  let state = known.find((each) => (commitment ? each.commitment === commitment : each.nonce === 0n));
  if (!state && commitment && !isPrivateId(id)) {
    state = await ledger.learnState((await chain.fetchAccount(id))!.bytes);
  }

  const settled = unreconciled.change(id, undefined);
  if (!state) {
    // With a spare state, the account is looked at again after each sync: the chain may be about to reach it.
    const current = stored.find((each) => each.commitment === head.commitment)!;
    await ledger.rewrite([{ kind: "lock", accountId: id }], [settled, keepAsSpare(id, current)]);
    return !head.isLocked;
  }
  const { nonce } = state;
  const isChanged = head.isLocked || state.commitment !== head.commitment;
  await ledger.rewrite(
    [{ kind: "select", state }],
    [
      settled,
      ...withoutPassed(id, spares, nonce),
      // A later state may be waiting in the node's mempool.
      ...stored.filter((each) => each.nonce > nonce).map((each) => keepAsSpare(id, each)),
    ],
  );
  return isChanged;
}

/**
 * Runs after every import, restore, rollback and refusal, and for a locked account that has spare states. An account
 * with an undecided transaction, or one that the node does not answer for, stays unreconciled until a later sync.
 */
export async function reconcile(backend: Backend): Promise<boolean> {
  const { store, ledger } = backend;
  const [unreconciledIds, spared] = await Promise.all([unreconciled.ids(store), spareStates.ids(store)]);
  const ids = new Set([...unreconciledIds, ...spared.map((key) => key.split("/")[0])] as HexId[]);
  const entries = ids.size > 0 ? await readJournal(backend) : [];
  const busy = entries
    .filter((entry) => isOpen(entry) && !entry.fromElsewhere)
    .map(({ accountId }) => accountId);
  let isChanged = false;
  for (const id of ids) {
    const head = await ledger.head(id);
    if (!head && unreconciledIds.includes(id)) await unreconciled.save(store, id, undefined);
    if (!head || busy.includes(id)) continue;
    if (head.isLocked || unreconciledIds.includes(id))
      isChanged = (await reconcileAccount(backend, id, head).catch(() => false)) || isChanged;
    else await saveRecords(store, withoutPassed(id, await sparesOf(backend, id), head.nonce));
  }
  return isChanged;
}

export const reconcileStep: SyncStep = {
  settle: async (backend) => ((await reconcile(backend)) ? ["accounts"] : []),
};
