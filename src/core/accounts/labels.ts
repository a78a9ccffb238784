import type { AccountRef } from "../../driver";
import { collection, saveRecords, type RecordChange } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import { badField, inShort, show } from "../../values/errors";
import { steadyNow } from "../../values/time";
import { act } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import { AccountMap } from "../runtime/ids";
import type { Miden } from "../runtime/miden";

const MAX_LENGTH = 100;

interface LabelRecord {
  accountId: HexId;
  /** Null once it was removed, so that an older backup does not bring it back. */
  label: string | null;
  setAt: number;
}

/** By account id. The later of two counts, and an account that a restore leaves out takes its label along. */
export const labels = /* @__PURE__ */ collection<LabelRecord>("label", (own, restored, { leftOut }) =>
  !own || leftOut.includes(own.accountId) || (restored && restored.setAt > own.setAt) ? restored : own,
);

/** Null for none, which empty text means too. */
export function parseLabel(label: unknown): string | null {
  if (typeof (label ?? "") !== "string") throw badField("label", `${show(label)} is not text.`);
  const text = ((label ?? "") as string).trim();
  if (text.length <= MAX_LENGTH) return text || null;
  throw inShort(
    `A name has at most ${MAX_LENGTH} characters.`,
    badField("label", `it is longer than the limit of ${MAX_LENGTH} characters.`),
  );
}

export function labelling(accountId: HexId, label: string | null): RecordChange {
  return labels.change(accountId, { accountId, label, setAt: steadyNow() });
}

/** In the order in which they were set. */
export async function readLabels({ store }: Backend): Promise<[HexId, string][]> {
  return [...(await labels.all(store)).values()]
    .sort((a, b) => a.setAt - b.setAt)
    .flatMap(({ accountId, label }) => (label === null ? [] : [[accountId, label] as [HexId, string]]));
}

/** Every label by its account's hex id, oldest first. `get` and `has` take any form of an id. */
export function getAccountLabels(miden: Miden): Promise<Map<string, string>> {
  return act(miden, async (backend) => new AccountMap(await readLabels(backend)));
}

/** Names an account, which may be someone else's. Null or empty text removes the name. */
export function setAccountLabel(miden: Miden, accountId: AccountRef, label: string | null): Promise<void> {
  return act(miden, async (backend) => {
    const change = labelling(backend.accountId(accountId, "accountId"), parseLabel(label));
    await backend.lock("store", () => saveRecords(backend.store, [change]));
    await backend.changes.publish("labels");
  });
}
