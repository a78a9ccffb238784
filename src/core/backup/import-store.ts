import { checkDumpOpens, describeDump, replaceStore } from "../../sdk/backups";
import type { Store } from "../../sdk/store";
import type { Tables } from "../../sdk/types";
import { ignore } from "../../values/async";
import { badField, show } from "../../values/errors";
import type { FileInput } from "../../values/file-input";
import { askForPersistence } from "../accounts/create";
import { act } from "../runtime/action";
import { whileStoreIsIdle } from "../runtime/locks";
import type { Miden } from "../runtime/miden";
import { readBackup } from "./format";

/** The options of `importStore`. */
export interface ImportStoreOptions {
  skipSync?: boolean;
  password?: string;
}

async function checkDump(store: Store, tables: Tables): Promise<void> {
  const { otherSdk, fitsChain } = await describeDump(store, tables);
  if (otherSdk) {
    const reason = `SDK ${show(otherSdk.written)} wrote it, and this app has SDK ${otherSdk.installed}.`;
    throw badField("storeDump", reason, "VERSION_MISMATCH");
  }
  if (!fitsChain) {
    throw badField(
      "storeDump",
      "it is a backup of another chain than this app's. Nothing was changed.",
      "CHAIN_MISMATCH",
    );
  }
  await checkDumpOpens(store, tables);
}

/** Replaces the store with a backup. The store it replaces is kept as a saved copy, if it held any account. */
export function importStore(
  miden: Miden,
  storeDump: FileInput,
  storeName: string,
  options: ImportStoreOptions = {},
): Promise<void> {
  return act(miden, async (backend) => {
    const { store } = backend;
    const ownName = backend.miden.identity.storeName;
    if (storeName !== ownName)
      throw badField("storeName", `${show(storeName)} is not this provider's store, "${ownName}".`);
    const tables = await readBackup(storeDump, options.password);
    await checkDump(store, tables);
    await whileStoreIsIdle(storeName, () => replaceStore(store, tables));
    askForPersistence(backend);
    await backend.changes.publish("all");
    // The import stands whether or not the node answers. `useSyncState` reports a failed sync.
    if (!options.skipSync) await miden.sync().catch(ignore);
  });
}
