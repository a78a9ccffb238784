/** What signing needs of the vault. `core/vault/` makes and opens it. */
import type { Keystore } from "../../driver";
import { formats } from "../../drivers";
import { collection } from "../../platform/records";
import { ignore, throwIfAborted } from "../../values/async";
import { toHex, type Bytes } from "../../values/bytes";
import { decryptBytes, encryptBytes, type Ciphertext } from "../../values/cipher";
import { failure } from "../../values/errors";
import { elapsedSince, moment } from "../../values/time";
import type { Backend } from "../runtime/backend";

/** A key or a saved copy's keys, under the data key of the vault that is named. */
export interface Locked extends Ciphertext {
  vaultId: string;
}

/** By the commitment of the public key. */
export const lockedKeys = /* @__PURE__ */ collection<Locked>("vault-key", "store");
/** One record, `"current"`, in a store that is protected. */
export const vaultIds = /* @__PURE__ */ collection<string>("vault-id", "store");

export interface DataKey {
  vaultId: string;
  key: CryptoKey;
}

const ACTIVITY = ["pointerdown", "keydown", "wheel"];
const ACTIVITY_GAP_MS = 250;

/** The data key while this tab is unlocked. It is never stored, and never leaves the tab. */
export class VaultKey {
  private held: DataKey | undefined;
  private channel: BroadcastChannel | undefined;
  private activeAt = moment();
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly backend: Backend) {
    backend.signal.addEventListener("abort", () => this.forget());
    backend.on("configured", () => this.watchIdleness());
  }

  /** Null for a store without a vault, and undefined while it is locked. */
  async read(): Promise<DataKey | null | undefined> {
    const vaultId = await vaultIds.get(this.backend.store, "current");
    // A timer does not run while the device sleeps.
    this.watchIdleness();
    return vaultId === undefined ? null : this.held?.vaultId === vaultId ? this.held : undefined;
  }

  /** Null for a store without a vault. */
  async require(): Promise<DataKey | null> {
    const dataKey = await this.read();
    if (dataKey === undefined) throw failure("VAULT_LOCKED", "The vault is locked. Unlock it and try again.");
    return dataKey;
  }

  async hold(dataKey: DataKey): Promise<void> {
    throwIfAborted(this.backend.signal);
    this.forget();
    this.held = dataKey;
    this.activeAt = moment();
    this.channel = this.openChannel();
    this.channel.onmessage = ({ data }) =>
      data === "lock" ? this.lockHere() : void (this.activeAt = moment());
    for (const name of ACTIVITY)
      globalThis.addEventListener?.(name, this.onActivity, { capture: true, passive: true });
    this.watchIdleness();
    await this.backend.changes.publish("vault");
  }

  /** Locks every tab. */
  lock(): void {
    const channel = this.openChannel();
    channel.postMessage("lock");
    channel.close();
    this.lockHere();
  }

  private openChannel(): BroadcastChannel {
    return new BroadcastChannel(`miden-hooks:${this.backend.miden.identity.storeName}:vault`);
  }

  private lockHere(): void {
    this.forget();
    this.backend.changes.refresh("vault").catch(ignore);
  }

  private forget(): void {
    this.held = undefined;
    this.channel?.close();
    clearTimeout(this.timer);
    for (const name of ACTIVITY) globalThis.removeEventListener?.(name, this.onActivity, { capture: true });
  }

  /** Only the user counts, in any unlocked tab. A stranger's notes must not keep the vault open. */
  private readonly onActivity = (): void => {
    this.watchIdleness();
    if (!this.held || elapsedSince(this.activeAt) < ACTIVITY_GAP_MS) return;
    this.activeAt = moment();
    this.channel?.postMessage("active");
  };

  private watchIdleness(): void {
    const { autoLockMs } = this.backend.miden.settings;
    clearTimeout(this.timer);
    if (!this.held || autoLockMs === 0) return;
    const left = autoLockMs - elapsedSince(this.activeAt);
    if (left <= 0) this.lock();
    else this.timer = setTimeout(() => this.watchIdleness(), left);
  }
}

export async function encryptKey(
  { vaultId, key }: DataKey,
  secret: Uint8Array,
  label: string,
): Promise<Locked> {
  return { vaultId, ...(await encryptBytes(key, secret, label)) };
}

export function decryptKey({ key }: DataKey, locked: Locked, label: string): Promise<Bytes> {
  return decryptBytes(key, locked, label).catch((cause: unknown) => {
    throw failure(
      "KEY_NOT_FOUND",
      "A key in the vault is damaged, or belongs to another vault. Restore a backup.",
      cause,
    );
  });
}

/** Gives and takes keys for the SDK. A key that stays outside the vault, as a session's does, is found too. */
export function vaultKeystore({ store, ledger }: Backend, dataKey: DataKey): Keystore {
  return async (call, publicKey, data) => {
    const commitment = toHex(publicKey);
    if (call === "insertKey")
      return lockedKeys.save(store, commitment, await encryptKey(dataKey, data!, commitment));
    const locked = await lockedKeys.get(store, commitment);
    const secret = locked ? await decryptKey(dataKey, locked, commitment) : await ledger.key(commitment);
    if (!secret) throw failure("KEY_NOT_FOUND", "This store holds no key for the account.");
    return call === "sign" ? formats().sign(secret, data!) : secret;
  };
}
