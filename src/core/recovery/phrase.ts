import { saveRecords } from "../../platform/records";
import { ignore } from "../../values/async";
import { encodeText } from "../../values/bytes";
import { failure, inShort } from "../../values/errors";
import { steadyNow } from "../../values/time";
import { askForPersistence } from "../accounts/create";
import { progressRecords } from "../backup/progress";
import { act } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { RecoveryConfig } from "../runtime/config";
import type { Miden } from "../runtime/miden";
import { links, phraseName, readLink, readPhrase, type Link } from "../signers/phrase";
import { lockSecret, secrets } from "../signers/secret-records";
import { VaultKey } from "../signers/vault-key";
import { withStore } from "../vault/vault";
import { linkOf } from "./keys";
import { Shelf } from "./shelf";
import { loadSaver } from "./step";

/** Makes it the store's phrase, whose backup is then compared anew. The caller holds the recovery lock and the store's. */
export async function keepPhrase(backend: Backend, link: Link, phrase: string): Promise<void> {
  const [name, dataKey] = [phraseName(link), await backend.part(VaultKey).require()];
  askForPersistence(backend);
  await saveRecords(backend.store, [
    secrets.change(name, await lockSecret(dataKey, name, { setAt: steadyNow(), clear: encodeText(phrase) })),
    links.change("current", link),
    progressRecords.change("current", undefined),
  ]);
}

async function checkStorage({ storage, required }: RecoveryConfig, link: Link): Promise<void> {
  const probe = new Shelf(storage, link).ignoresConditions();
  if (await (required ? probe : probe.catch(ignore)))
    throw inShort(
      "The backup's storage is not set up for this.",
      failure(
        "RECOVERY_FAILED",
        "The recovery storage took a write that it had to refuse. It must honour If-Match.",
      ),
    );
}

/**
 * Makes the store's recovery phrase, and gives its twelve words. New wallets then follow from it, and the continuous
 * backup starts. A store that has a phrase gives that one.
 */
export function createRecoveryPhrase(miden: Miden): Promise<string> {
  return act(miden, async (backend) => {
    await backend.part(VaultKey).require();
    const [phrase, { recovery }] = [
      (await import("../../values/phrase")).newPhrase(),
      backend.miden.settings,
    ];
    const made = await linkOf(backend, phrase, false);
    if (recovery && !(await readLink(backend))) await checkStorage(recovery, made);
    const link = await backend.lock("recovery", () =>
      backend.lock(
        "store",
        async () => (await readLink(backend)) ?? keepPhrase(backend, made, phrase).then(() => made),
      ),
    );
    const words = link === made ? phrase : await readPhrase(backend, link);
    if (recovery) await (await loadSaver(backend)).flush();
    await backend.changes.publish("recovery");
    return words;
  });
}

/** The store's recovery phrase. It rejects with `VAULT_LOCKED` while the vault is locked. */
export function revealRecoveryPhrase(miden: Miden): Promise<string> {
  return withStore(miden, async (backend) => {
    const link = await readLink(backend);
    if (link) return readPhrase(backend, link);
    throw inShort(
      "There is no recovery phrase yet.",
      failure("UNSUPPORTED", "This store has no recovery phrase. Call create() first."),
    );
  });
}
