/** Adds other devices' records, keys and secrets to the store. The caller holds the store lock. */
import { driver } from "../../drivers";
import { decodeRecord, reviseRecords, type RecordChange } from "../../platform/records";
import type { Restore } from "../../platform/restore-rules";
import { encodeText } from "../../values/bytes";
import { decryptBytes } from "../../values/cipher";
import { parseJson } from "../../values/json";
import { deferred, marks } from "../backup/progress";
import type { Backend } from "../runtime/backend";
import type { Link } from "../signers/phrase";
import { lockSecret, secrets, type SecretRecord } from "../signers/secret-records";
import { encryptKey, lockedKeys, VaultKey } from "../signers/vault-key";
import { jobOutcomes, jobs } from "../wallet/jobs";
import { followedCollections, parseItemKey, type Contents } from "./items";
import { innerKeyOf } from "./keys";
import type { Item } from "./shelf";

/** What needs the vault waits in the store until that is unlocked. */
export async function unpackSecrets(backend: Backend, link: Link, items: Item[]): Promise<void> {
  const { store, ledger } = backend;
  const sealed = items.filter(([key]) => ["key", "secret"].includes(parseItemKey(key).kind));
  if (sealed.length === 0) return;
  const [dataKey, innerKey] = [await backend.part(VaultKey).read(), await innerKeyOf(backend, link)];
  const [clear, records] = [new Map<string, Uint8Array>(), [] as RecordChange[]];
  for (const [key, , , text] of sealed) {
    const [{ kind, name }, content] = [parseItemKey(key), parseJson(text!) as Contents["key"]];
    records.push(deferred.change(key, undefined));
    if (kind === "key" && ((await ledger.key(name)) ?? (await lockedKeys.get(store, name)))) continue;
    if ("open" in content) clear.set(name, content.open);
    else if (dataKey === undefined || !innerKey) records.push(deferred.change(key, text!));
    else {
      const secret = await decryptBytes(innerKey, content, key);
      if (kind === "secret") {
        const record = parseJson(new TextDecoder().decode(secret)) as SecretRecord;
        const isLater = record.setAt > ((await secrets.get(store, name))?.setAt ?? -1);
        if (isLater) records.push(secrets.change(name, await lockSecret(dataKey, name, record)));
      } else if (dataKey) records.push(lockedKeys.change(name, await encryptKey(dataKey, secret, name)));
      else clear.set(name, secret);
    }
  }
  await ledger.rewrite([{ kind: "add", parcel: driver().backups.withKeys({}, clear) }]);
  await reviseRecords(store, [], () => records);
}

/**
 * The latest of each record counts. One that has changed here too goes by its collection's rule for a restore, and stays
 * unsaved. `last` is written with them.
 */
export async function unpackRecords(
  { store, ledger, changes }: Backend,
  items: Item[],
  last: RecordChange,
): Promise<void> {
  const [collections, none] = [followedCollections(), { settings: [] }];
  const records = items.filter(([key]) => parseItemKey(key).kind === "record");
  const accounts = records.length > 0 ? [...(await ledger.snapshot(changes.snapshot)).accounts.keys()] : [];
  const restore: Restore = {
    own: none,
    restored: none,
    isSameChain: true,
    accounts,
    leftOut: [],
    ownStatuses: new Map(),
    rebase: (before) => before,
  };
  const outcomeKey = (key: string): string => key.replace(jobs.prefix, jobOutcomes.prefix);
  const wanted = records.flatMap(([key]) => [key, marks.prefix + key, outcomeKey(key)]);
  await reviseRecords(store, [...new Set(wanted)], (rows) => [
    last,
    ...records.flatMap(([key, , , text]): RecordChange[] => {
      const home = collections.find(({ prefix }) => key.startsWith(prefix));
      const [own, value] = [rows.get(key), text === null ? undefined : encodeText(text)];
      // Each device sees a wallet's job through by itself.
      const isOwn = (home === jobs || home === jobOutcomes) && (own ?? rows.get(outcomeKey(key)));
      if (!home || isOwn) return [];
      if (value) decodeRecord({ key, value });
      if (!rows.has(marks.prefix + key)) return [{ key, value }];
      return value ? [{ key, value: home.merge(own, { key, value }, restore) }] : [];
    }),
  ]);
}
