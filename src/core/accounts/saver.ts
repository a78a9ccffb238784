/** What the other subjects need of the continuous backup. Its code is loaded only for a store that has one. */
import type { Footprint } from "../../driver";
import type { HexId } from "../../values/account-id";
import { ignore } from "../../values/async";
import type { Backend } from "../runtime/backend";
import { readLink } from "../signers/phrase";

/** What must not be lost with this device, since funds are about to depend on it. */
export interface Safeguard {
  accountId: HexId;
  /** Of a transaction that this page has just applied. */
  footprint?: Footprint;
  /** Runs after each look at what other devices have saved, and throws if that stands in the way. */
  check?(): Promise<void>;
}

/** These reject only if the app has made the backup required, or if a `check` does. */
export interface Saver {
  /** Takes in what other devices have saved. */
  catchUp(): Promise<void>;
  /** Saves all that is unsaved. */
  save(safeguard: Safeguard): Promise<void>;
  /** Runs `work`, which is to take the store lock, and can then save without letting go of it. */
  around<T>(work: (save: Saver["save"]) => Promise<T>): Promise<T>;
}

/** `core/sync-steps.ts` fills it. */
export class SaverSlot {
  load!: () => Promise<Saver>;
}

/** Null unless the app has a storage and the store has a phrase. */
export async function saverOf(backend: Backend): Promise<Saver | null> {
  return backend.miden.settings.recovery && (await readLink(backend)) ? backend.part(SaverSlot).load() : null;
}

/** Before a choice that another device may have made already, and that need not wait for a storage which is down. */
export async function tryToCatchUp(backend: Backend): Promise<void> {
  await saverOf(backend)
    .then((saver) => saver?.catchUp())
    .catch(ignore);
}
