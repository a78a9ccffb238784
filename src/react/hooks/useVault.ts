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
  /** `"none"` also while `isLoading`. */
  status: VaultStatus;
  ways: VaultWay[];
  /** Whether a call is under way. */
  isBusy: boolean;
  protect: (options: ProtectOptions) => Promise<void>;
  unlock: (options: UnlockOptions) => Promise<void>;
  lock: () => Promise<void>;
  changePassword: (oldPassword: string, newPassword: string) => Promise<void>;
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
 * Keeps the store's keys encrypted under a password or a passkey. While it is locked, all but signing goes on.
 *
 * @example
 * const { status, protect, unlock, lock } = useVault();
 * await (status === "none" ? protect({ password }) : unlock({ password }));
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
