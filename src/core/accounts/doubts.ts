import type { StoredState } from "../../sdk/account-states";
import { collection, type RecordChange } from "../../sdk/records";
import type { HexId } from "../../values/account-id";

/** By id, the accounts whose state has yet to be compared with the chain's. */
export const doubts = /* @__PURE__ */ collection<true>("unreconciled", "both");

/** By `<account id>/<commitment>`, states that are not current, and that the chain may yet turn out to have. */
export const spareStates = /* @__PURE__ */ collection<StoredState>("spare-state", "chain");

export function doubt(accountId: HexId): RecordChange {
  return doubts.change(accountId, true);
}

export function putBy(accountId: HexId, state: StoredState): RecordChange {
  return spareStates.change(`${accountId}/${state.commitment}`, state);
}
