import type { Executed } from "../../driver";
import type { RecordChange } from "../../platform/records";
import { idsOf } from "../../values/lists";
import { incomingNotes, OWN } from "../notes/incoming";
import { trackedTags } from "../notes/tags";
import type { Built } from "./plan";
import type { Order } from "./run";

/**
 * The SDK lists a note that it has made only if an account can consume it without arguments. The inbox brings in the
 * others. A claim has a list of its own. A note for the node, and one that an app has built with the SDK, comes only
 * under a tag that the store follows.
 */
export async function madeNoteRecords(
  { backend, plan }: Order,
  { transaction }: Built,
  { customNotes, block }: Executed,
): Promise<RecordChange[]> {
  if (customNotes.length === 0 || plan.relay === "none") return [];
  const tags = await trackedTags(backend.store);
  const handmade =
    "request" in transaction ? idsOf((await backend.executor.build(transaction, null)).notes().outputs) : [];
  return customNotes
    .filter(({ id, tag, networkTarget }) => tags.includes(tag) || !(networkTarget || handmade.includes(id)))
    .map(({ id }) => incomingNotes.change(`${OWN}/${id}`, { envelope: null, cursor: null, madeAt: block }));
}
