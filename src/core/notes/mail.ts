import type { Envelope } from "../../sdk/envelopes";
import { collection } from "../../sdk/records";
import type { Store } from "../../sdk/store";
import type { Transport } from "../../sdk/types";
import { stringifyJson } from "../../values/json";
import { chunks } from "../../values/lists";

/**
 * Per tag: where the next fetch starts, and where the one after it will. Each stretch is fetched twice, because the
 * transport's cursor is a time and can pass a note that is still being written.
 */
type Cursors = Record<string, [next: string, latest: string]>;

export interface Mail {
  /** Each with the cursor from which it can be fetched again. */
  envelopes: { envelope: Envelope; cursor: string }[];
  /** The cursors that the fetch started from, and those it reached. */
  from: Cursors;
  to: Cursors;
}

const cursors = /* @__PURE__ */ collection<Cursors>("transport-cursors");
/** A hosted transport refuses more. */
const TAGS_PER_FETCH = 128;

/** What the transport has for the store's tags since the last fetch that was acknowledged. */
export async function fetchMail(store: Store, transport: Transport): Promise<Mail> {
  const from = (await cursors.get(store, "all")) ?? {};
  const groups = new Map<string, number[]>();
  for (const tag of await store.tags()) {
    const next = from[tag]?.[0] ?? "0";
    groups.set(next, [...(groups.get(next) ?? []), tag]);
  }
  const mail: Mail = { envelopes: [], from, to: {} };
  // All tags go on from the newest cursor, so that after two rounds one fetch serves them all.
  let newest = 0n;
  for (const [next, tags] of groups) {
    for (const some of chunks(tags, TAGS_PER_FETCH)) {
      const { envelopes, cursor } = await transport.fetch(some, BigInt(next));
      for (const envelope of envelopes) mail.envelopes.push({ envelope, cursor: next });
      for (const reached of [cursor, ...some.map((tag) => BigInt(from[tag]?.[1] ?? 0))])
        if (reached > newest) newest = reached;
    }
  }
  for (const tag of [...groups.values()].flat()) mail.to[tag] = [from[tag]?.[1] ?? "0", String(newest)];
  return mail;
}

/** Call once the mail is stored. If the cursors moved meanwhile, another tab or a restored backup knows better. */
export async function acknowledgeMail(store: Store, mail: Mail): Promise<void> {
  const from = stringifyJson(mail.from);
  if (from === stringifyJson(mail.to)) return;
  await cursors.update(store, "all", (current = {}) => (stringifyJson(current) === from ? mail.to : current));
}

export function rewindMail(store: Store): Promise<void> {
  return cursors.save(store, "all", undefined);
}
