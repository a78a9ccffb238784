import { useMemo } from "react";
import type { Miden } from "../../core/runtime/miden";
import {
  changeVaultPassword,
  getVault,
  lockVault,
  protectVault,
  removeVaultWay,
  unlockVault,
  type ProtectOptions,
  type UnlockOptions,
  type VaultStatus,
  type VaultWay,
} from "../../core/vault/vault";
import { useAction, type ErrorState } from "../action";
import { useRead, type QueryState, type Read } from "../query";

/**  `error` is that of the last call. */
export interface UseVaultResult extends QueryState, ErrorState {
  /**
   * Whether there is a vault, and whether this tab has unlocked it. It is `"none"` also while `isLoading`.
   * Each page load starts locked, and so does a return with Back.
   */
  status: VaultStatus;
  /** The password and passkeys that open it. */
  ways: VaultWay[];
  /** Whether a call is under way. */
  isBusy: boolean;
  /** Makes the vault, all or nothing. On one that is unlocked, it adds ways in. */
  protect: (options: ProtectOptions) => Promise<void>;
  /** Unlocks this tab. */
  unlock: (options: UnlockOptions) => Promise<void>;
  /** Locks every tab. */
  lock: () => Promise<void>;
  /** Replaces the password. */
  changePassword: (oldPassword: string, newPassword: string) => Promise<void>;
  /**
   * Removes a way in, unless it is the last. If only passkeys that have not been seen to work would be left,
   * one must sign in first.
   */
  remove: (wayId: string) => Promise<void>;
}

const vaultRead: Read<{ status: VaultStatus; ways: VaultWay[] }> = {
  key: ["vault"],
  topics: ["vault"],
  needsNoNode: true,
  read: ({ miden }) => getVault(miden),
};
const NONE: VaultWay[] = [];

const call = (miden: Miden, action: (miden: Miden) => Promise<void>): Promise<void> => action(miden);

/**
 * Keeps the store's keys encrypted under a password or a passkey.
 *
 * While the vault is locked, all but signing goes on. See `docs/guides/vault.md`.
 *
 * @category Keys and backups
 * @example
 * ```tsx
 * export function Padlock({ password }: { password: string }) {
 *   const { status, isLoading, protect, unlock, lock } = useVault();
 *   if (isLoading) return null;
 *   if (status === "none")
 *     return <button onClick={() => protect({ password })}>Protect</button>;
 *   if (status === "locked")
 *     return <button onClick={() => unlock({ password })}>Unlock</button>;
 *   return <button onClick={lock}>Lock</button>;
 * }
 * ```
 */
export function useVault(): UseVaultResult {
  const { data, error: readError, ...query } = useRead(() => vaultRead);
  const [run, { isLoading: isBusy, error, reset }] = useAction(call);
  const actions = useMemo(
    (): Pick<UseVaultResult, "protect" | "unlock" | "lock" | "changePassword" | "remove"> => ({
      protect: (options) => run((miden) => protectVault(miden, options)),
      unlock: (options) => run((miden) => unlockVault(miden, options)),
      lock: () => run(lockVault),
      changePassword: (old, next) => run((miden) => changeVaultPassword(miden, old, next)),
      remove: (id) => run((miden) => removeVaultWay(miden, id)),
    }),
    [run],
  );
  return {
    status: data?.status ?? "none",
    ways: data?.ways ?? NONE,
    ...actions,
    isBusy,
    error: error ?? readError,
    reset,
    ...query,
  };
}
