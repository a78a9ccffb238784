import { protocol } from "../../drivers";
import { saveRecords, type RecordChange } from "../../platform/records";
import { listSavedStores, readSavedTables } from "../../platform/saved-stores";
import { clearInScratchStores } from "../../platform/scratch";
import { readStore } from "../../platform/tables";
import { parseFlag } from "../../values/arguments";
import { badField, failure, inShort } from "../../values/errors";
import { isRecord } from "../../values/json";
import { hostOf, requireOptions } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import { toMidenError } from "../runtime/errors";
import type { Miden } from "../runtime/miden";
import { vaultIds, VaultKey, type DataKey } from "../signers/vault-key";
import { copyKeys, copySecrets, finishLockingCopies } from "./copies";
import type { PasskeyOptions } from "./passkey";
import { parsePassword } from "./password";
import { changeSecrets, lockSecret } from "../signers/secret-records";
import { lockKeysOf, lockKeyTable } from "./tables";
import { newDataKey, openByPasskey, openByPassword, passkeyWay, PASSWORD, passwordWay, ways } from "./ways";

/** Whether the store's keys are protected, and whether this tab can use them. */
export type VaultStatus = "none" | "locked" | "unlocked";

/** One way to unlock the vault. */
export interface VaultWay {
  /** `"password"`, or a passkey's id. */
  id: string;
  /** What opens the vault. */
  kind: "password" | "passkey";
  /** When it was added, in milliseconds. */
  addedAt: number;
}

/** The ways in to add. At least one is needed. */
export interface ProtectOptions {
  /** A password that opens the vault. */
  password?: string;
  /** Makes a passkey that opens it. It may be `{ name?, rpId? }`. */
  passkey?: boolean | PasskeyOptions;
}

/** The way in to use. */
export type UnlockOptions =
  | {
      /** The vault's password. */
      password: string;
    }
  | {
      /** Asks for a passkey, in place of the password. */
      passkey: true;
    };

/** A store whose node cannot be used must still unlock, for a backup to be taken. */
export async function withStore<T>(miden: Miden, work: (backend: Backend) => Promise<T>): Promise<T> {
  try {
    return await work(await hostOf(miden).opened());
  } catch (error) {
    throw toMidenError(error, "STORAGE_FAILED");
  }
}

async function requireVault({ store }: Backend): Promise<string> {
  const vaultId = await vaultIds.get(store, "current");
  if (vaultId === undefined) throw failure("UNSUPPORTED", "This store has no vault. Call protect() first.");
  return vaultId;
}

/** The vault's status, and its ways in. */
export function getVault(miden: Miden): Promise<{ status: VaultStatus; ways: VaultWay[] }> {
  return withStore(miden, async (backend) => {
    const [dataKey, known] = await Promise.all([backend.part(VaultKey).read(), ways.all(backend.store)]);
    return {
      status: dataKey === null ? "none" : dataKey ? "unlocked" : "locked",
      ways: [...known].map(([id, { kind, addedAt }]) => ({ id, kind, addedAt })),
    };
  });
}

/** One write makes the vault, locks the keys and deletes the clear ones. The caller holds the store lock. */
async function createVault(backend: Backend, dataKey: DataKey, waysIn: RecordChange[]): Promise<void> {
  const { storeName } = backend.miden.identity;
  const { commitments, records } = await lockKeysOf((await readStore(storeName))!, dataKey);
  for (const { id } of (await listSavedStores()).filter((copy) => copy.storeName === storeName)) {
    const copy = await readSavedTables(id);
    const [locked, rewritten] = [
      await lockKeyTable(copy, dataKey),
      await changeSecrets(copy, dataKey, lockSecret),
    ];
    if (locked) records.push(copyKeys.change(id, locked));
    if (rewritten.length > 0) records.push(copySecrets.change(id, rewritten));
  }
  // A scratch store of the first release may hold keys. No later one does.
  await clearInScratchStores(protocol.storeNames.keyTable);
  await backend.ledger.rewrite(
    [{ kind: "deleteKeys", commitments }],
    [vaultIds.change("current", dataKey.vaultId), ...waysIn, ...records],
  );
  await backend.part(VaultKey).hold(dataKey);
  await finishLockingCopies(backend);
}

/** Encrypts the store's keys, and leaves the vault unlocked. On a vault that is unlocked, it adds ways in. */
export function protectVault(miden: Miden, options: ProtectOptions): Promise<void> {
  return withStore(miden, async (backend) => {
    requireOptions(options);
    const password = options.password === undefined ? undefined : parsePassword(options.password, "password");
    const passkey = isRecord(options.passkey) ? options.passkey : parseFlag(options.passkey, "passkey") && {};
    if (!password && !passkey)
      throw inShort(
        "Choose a password or a passkey.",
        badField("password", "give a password, a passkey or both."),
      );
    await backend.lock("vault", async () => {
      const existing = await backend.part(VaultKey).require();
      if (password && (await ways.get(backend.store, PASSWORD)))
        throw inShort(
          "A password is already set.",
          badField("password", "the vault has one. Use changePassword."),
        );
      const dataKey = existing ?? (await newDataKey());
      // The passkey's prompt comes first, while the click that asked for it still counts.
      const waysIn = [
        ...(passkey ? [await passkeyWay(dataKey, passkey)] : []),
        ...(password ? [await passwordWay(dataKey, password)] : []),
      ];
      await backend.lock("store", () =>
        existing ? saveRecords(backend.store, waysIn) : createVault(backend, dataKey, waysIn),
      );
    });
    await backend.changes.publish("vault");
  });
}

/** Unlocks this tab. */
export function unlockVault(miden: Miden, options: UnlockOptions): Promise<void> {
  return withStore(miden, async (backend) => {
    requireOptions(options);
    const { password, passkey } = options as { password?: unknown; passkey?: unknown };
    const [vaultId, known] = [await requireVault(backend), await ways.all(backend.store)];
    const dataKey = await (passkey
      ? openByPasskey(vaultId, known)
      : openByPassword(vaultId, known, parsePassword(password, "password"), "password"));
    await backend.part(VaultKey).hold(dataKey);
  });
}

/** Locks every tab. A transaction that has been signed goes on. */
export function lockVault(miden: Miden): Promise<void> {
  return withStore(miden, async (backend) => backend.part(VaultKey).lock());
}

/** It works while locked too, and leaves the vault as locked or unlocked as it was. */
export function changeVaultPassword(miden: Miden, oldPassword: string, newPassword: string): Promise<void> {
  return withStore(miden, async (backend) => {
    const [old, next] = [
      parsePassword(oldPassword, "oldPassword"),
      parsePassword(newPassword, "newPassword"),
    ];
    await backend.lock("vault", async () => {
      const dataKey = await openByPassword(
        await requireVault(backend),
        await ways.all(backend.store),
        old,
        "oldPassword",
      );
      const way = await passwordWay(dataKey, next);
      await backend.lock("store", () => saveRecords(backend.store, [way]));
    });
    await backend.changes.publish("vault");
  });
}

/** Removes a way in from a vault that is unlocked. One that is known to work stays. */
export function removeVaultWay(miden: Miden, id: string): Promise<void> {
  return withStore(miden, async (backend) => {
    await backend.lock("vault", async () => {
      const vaultId = await requireVault(backend);
      await backend.part(VaultKey).require();
      const others = await ways.all(backend.store);
      if (!others.delete(id)) throw badField("id", "the vault has no such way in.");
      if (others.size === 0)
        throw inShort(
          "The only way to unlock your keys cannot be removed.",
          badField("id", "it is the last way in, and without one the keys would be lost."),
        );
      if ([...others.values()].every((way) => way.kind === "passkey" && !way.isProven))
        await openByPasskey(vaultId, others);
      await backend.lock("store", () => ways.save(backend.store, id, undefined));
    });
    await backend.changes.publish("vault");
  });
}
