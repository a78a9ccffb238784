import type { AccountState } from "../../driver";
import { collection } from "../../platform/records";
import type { Asset } from "../../values/assets";
import type { Backend } from "../runtime/backend";
import type { StoreChange } from "../runtime/changes";
import { AccountCache } from "./read";

/** What a return visit shows while the SDK loads. It counts only while the account has this commitment. */
interface SavedBalance {
  commitment: string;
  assets: Asset[];
}

/** By id, for the accounts whose balance has been read here. */
export const savedBalances = /* @__PURE__ */ collection<SavedBalance>("balance", "both");

export async function saveBalance(
  { store }: Backend,
  { id, commitment, assets }: AccountState,
): Promise<void> {
  if ((await savedBalances.get(store, id))?.commitment !== commitment)
    await savedBalances.save(store, id, { commitment, assets });
}

/** Follows those accounts also while no hook shows them. */
export async function refreshSavedBalances(backend: Backend, { before, after }: StoreChange): Promise<void> {
  for (const [id, commitment] of after.accounts) {
    if (before.accounts.get(id) === commitment || !(await savedBalances.get(backend.store, id))) continue;
    const state = await backend.part(AccountCache).read(id);
    if (state) await saveBalance(backend, state);
  }
}
