/** The SDK stores an account that has two map slots with equal, non-empty contents, but cannot read it back. */
import type { Account } from "@miden-sdk/miden-sdk";
import { write } from "../../platform/tables";
import type { HexId } from "../../values/account-id";
import { badField, messageOf, type MidenError } from "../../values/errors";
import type { Connection } from "../common/connection";
import { TWIN_MAPS } from "../common/errors";
import { take, toAccountId } from "../common/objects";

function isTwinMapFailure(error: unknown): boolean {
  return TWIN_MAPS.test(messageOf(error));
}

function twinMapError(field: string, first: string, second: string): MidenError {
  const reason = `${first} and ${second} have the same entries, and the SDK cannot store two such maps in one account. Give each an entry of its own.`;
  return badField(field, reason, "DUPLICATE_STORAGE_MAP");
}

function refuseTwinMaps(account: Account, field: string): void {
  take(account.storage(), (storage) => {
    const slotsByRoot = new Map<string | undefined, string>();
    for (const slot of storage.getSlotNames().filter((name) => storage.getMapEntries(name)?.length)) {
      const root = storage.getItem(slot)?.toHex();
      const twin = slotsByRoot.get(root);
      if (twin) throw twinMapError(field, twin, slot);
      slotsByRoot.set(root, slot);
    }
  });
}

/**
 * Someone else can bring a watched contract into that state. The SDK tries new notes against every account that it
 * tracks, so that one contract would fail every payment and sync. It is taken off that list, and `work` runs again.
 * The account itself stays, and goes back on the list with its next change.
 */
async function despiteTwinMaps<T>(connection: Connection, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!isTwinMapFailure(error)) throw error;
  }
  const db = await connection.database();
  for (const id of (await db.getAllKeys("trackedAccounts")) as HexId[]) {
    const isUnreadable = await connection
      .withStore((client) => client.getAccount(toAccountId(id)))
      .then(() => false, isTwinMapFailure);
    if (isUnreadable)
      await write(db, ["trackedAccounts"], (tx) => tx.objectStore("trackedAccounts").delete(id));
  }
  return work();
}

export const twinMaps = {
  error: twinMapError,
  refuse: refuseTwinMaps,
  isFailure: isTwinMapFailure,
  despite: despiteTwinMaps,
};
