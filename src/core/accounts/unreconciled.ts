import type { StoredState } from "../../driver";
import { collection, type RecordChange } from "../../platform/records";
import type { HexId } from "../../values/account-id";

/** By id, the accounts whose state has yet to be compared with the chain's. */
export const unreconciled = /* @__PURE__ */ collection<true>("unreconciled", "both");

/** By `<account id>/<commitment>`, states that are not current, and that the chain may yet turn out to have. */
export const spareStates = /* @__PURE__ */ collection<StoredState>("spare-state", "chain");

export function markUnreconciled(accountId: HexId): RecordChange {
  return unreconciled.change(accountId, true);
}

export function keepAsSpare(accountId: HexId, state: StoredState): RecordChange {
  return spareStates.change(`${accountId}/${state.commitment}`, state);
}
