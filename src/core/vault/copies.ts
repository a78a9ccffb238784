/** Saved copies lie in another database, so their keys cannot be locked in the same step as the store's. */
import { splitKeyTable } from "../../sdk/keys";
import { collection, withRecords } from "../../sdk/records";
import { changeSavedTables } from "../../sdk/saved-stores";
import type { Tables } from "../../sdk/types";
import type { Backend } from "../runtime/backend";
import type { Locked } from "../signers/vault-key";

/** In the store, by a copy's id: its keys on their way there. In a copy, by `LABEL`: its keys. */
export const copyKeys = /* @__PURE__ */ collection<Locked>("vault-copy", "store");
export const COPY_LABEL = "keys";

export function withLockedKeyTable(tables: Tables, locked: Locked): Tables {
  return withRecords(splitKeyTable(tables)?.rest ?? tables, [copyKeys.change(COPY_LABEL, locked)]);
}

/** Finishes what protecting the store began. It needs no key, so a start that finds it unfinished does it while locked. */
export async function finishLockingCopies({ store }: Backend): Promise<void> {
  for (const [id, locked] of await copyKeys.all(store)) {
    await changeSavedTables(id, (tables) => withLockedKeyTable(tables, locked));
    await copyKeys.save(store, id, undefined);
  }
}
