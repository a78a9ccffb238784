/** Makes items of what is unsaved. The caller holds the store lock. */
import type { StoredState } from "../../driver";
import { readRecords } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import { encodeText } from "../../values/bytes";
import { encryptBytes, type Ciphertext } from "../../values/cipher";
import { failure, hasCode, type MidenError } from "../../values/errors";
import { stringifyJson } from "../../values/json";
import { chunks } from "../../values/lists";
import { AccountCache } from "../accounts/read";
import { footprintOf } from "../backup/progress";
import { sparesOf } from "../journal/reconcile";
import { incomingNotes, OWN } from "../notes/incoming";
import type { Backend } from "../runtime/backend";
import { sessions, vaultedSessions, walletsOf } from "../sessions/state";
import { isPhraseName, type Link } from "../signers/phrase";
import { secrets, unlockSecret } from "../signers/secret-records";
import { decryptKey, lockedKeys, VaultKey } from "../signers/vault-key";
import { parseItemKey, type Contents } from "./items";
import { innerKeyOf } from "./keys";
import type { Unsaved } from "./unsaved";

/** Null for an item that was deleted, and undefined if there is nothing to say. */
type Packed<Kind extends keyof Contents> = Promise<Contents[Kind] | null | undefined>;

const BATCH = 64;

class Packer {
  private innerKey: Promise<CryptoKey | null> | undefined;
  private sessionKeys: Promise<string[]> | undefined;

  constructor(
    private readonly backend: Backend,
    private readonly link: Link,
    private readonly unsaved: Unsaved,
  ) {}

  async account(id: string): Packed<"account"> {
    return (await this.backend.ledger.pack("account", id)) ?? undefined;
  }

  async states(name: string): Packed<"states"> {
    const [{ ledger }, id] = [this.backend, name as HexId];
    const [head, stored, spares] = await Promise.all([
      ledger.head(id),
      ledger.states(id),
      sparesOf(this.backend, id),
    ]);
    if (!head) return undefined;
    const wanted = [
      head.commitment,
      ...[...this.unsaved.open.values()].map((entry) => entry.initialCommitment),
    ];
    const states: StoredState[] = [
      ...stored.filter(({ commitment }) => wanted.includes(commitment)),
      ...spares,
    ];
    return { states, contents: await ledger.packContents(states) };
  }

  async transaction(id: string): Packed<"transaction"> {
    const entry = this.unsaved.open.get(id);
    const parcel = (await this.backend.ledger.pack("transaction", id)) ?? entry?.fromElsewhere;
    if (!parcel || !entry) return parcel && { parcel };
    const { initialCommitment, createdAt, executedAt, expiresAt } = entry;
    return { parcel, open: { ...footprintOf(entry), initialCommitment, createdAt, executedAt, expiresAt } };
  }

  sent(name: string): Packed<"sent"> {
    return this.backend.ledger.pack("sent", name);
  }

  async script(root: string): Packed<"script"> {
    return (await this.backend.ledger.pack("script", root)) ?? undefined;
  }

  /** One that has left the store stays in the backup, since a transaction that was given up may still bring it. */
  async note(id: string): Packed<"note"> {
    const { store, ledger } = this.backend;
    const status = await ledger.noteStatus(id);
    if (status === "consumed") return { spent: (await ledger.pack("spent", id))! };
    const own = status ? undefined : await incomingNotes.get(store, `${OWN}/${id}`);
    const file = (status ?? own) && (await ledger.exportNote(id, true));
    if (file) return { file, afterBlock: own?.madeAt ?? Math.max(0, (await ledger.height()) - 1) };
    for (const { footprint } of this.unsaved.marks.values())
      if (footprint && [...footprint.outputNoteIds, ...footprint.futureNoteIds].includes(id))
        if (
          !this.unsaved.open.has(footprint.transactionId) &&
          (await ledger.transaction(footprint.transactionId))?.status === "discarded"
        )
          return null;
    return undefined;
  }

  async tag(name: string): Packed<"tag"> {
    return `tag/${name}` in this.unsaved.stamps || null;
  }

  async key(commitment: string): Packed<"key"> {
    const { backend } = this;
    const [clear, locked] = [
      await backend.ledger.key(commitment),
      await lockedKeys.get(backend.store, commitment),
    ];
    if (clear && (await (this.sessionKeys ??= sessionKeysOf(backend))).includes(commitment))
      return { open: clear };
    const secret =
      clear ?? (locked && (await decryptKey((await backend.part(VaultKey).require())!, locked, commitment)));
    return secret && this.seal(secret, `key/${commitment}`);
  }

  async secret(name: string): Packed<"secret"> {
    const record = isPhraseName(name) ? undefined : await secrets.get(this.backend.store, name);
    const clear = record && (await unlockSecret(await this.backend.part(VaultKey).require(), name, record));
    return clear && this.seal(encodeText(stringifyJson(clear)), secrets.prefix + name);
  }

  private async seal(secret: Uint8Array, itemKey: string): Promise<Ciphertext> {
    const key = await (this.innerKey ??= innerKeyOf(this.backend, this.link));
    if (!key) throw vaultIsLocked();
    return encryptBytes(key, secret, itemKey);
  }
}

async function sessionKeysOf(backend: Backend): Promise<string[]> {
  const [records, vaulted] = [await sessions.all(backend.store), await vaultedSessions.ids(backend.store)];
  const wallets = [...records.values()].flatMap(walletsOf).filter((id) => !vaulted.includes(id));
  const states = await Promise.all(wallets.map((id) => backend.part(AccountCache).read(id)));
  return states.flatMap((state) => state?.keys ?? []);
}

export function vaultIsLocked(): MidenError {
  return failure(
    "VAULT_LOCKED",
    "A key or a secret is not in the backup yet, and the vault is locked. Unlock it.",
  );
}

/** Gives each item's text by its key, and the keys of those that have to wait for the vault. */
export async function packItems(
  backend: Backend,
  link: Link,
  unsaved: Unsaved,
): Promise<{ texts: Map<string, string | null>; waiting: string[] }> {
  const [packer, texts, waiting] = [
    new Packer(backend, link, unsaved),
    new Map<string, string | null>(),
    [] as string[],
  ];
  for (const keys of chunks([...unsaved.keys], BATCH)) {
    const records = await readRecords(
      backend.store,
      keys.filter((key) => parseItemKey(key).kind === "record"),
    );
    const packed = keys.map(async (key) => {
      const { kind, name } = parseItemKey(key);
      if (kind === "record")
        return void texts.set(
          key,
          records.has(key) ? new TextDecoder().decode(records.get(key)!.value) : null,
        );
      try {
        const content = await packer[kind](name);
        if (content !== undefined) texts.set(key, content && stringifyJson(content));
      } catch (error) {
        if (!hasCode(error, "VAULT_LOCKED")) throw error;
        waiting.push(key);
      }
    });
    await Promise.all(packed);
  }
  return { texts, waiting };
}
