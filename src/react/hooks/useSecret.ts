import { useMemo } from "react";
import {
  ensureSecret,
  getSecret,
  parseSecretName,
  removeSecret,
  setSecret,
  type SecretValue,
} from "../../core/vault/secrets";
import { hasCode } from "../../values/errors";
import { uniqueName, useRuntime } from "../context";
import { useRead, type QueryState } from "../query";

/** A secret, and what changes it. Each change rejects with `VAULT_LOCKED` while the vault is locked. */
export interface UseSecretResult<T = SecretValue> extends QueryState {
  /** Its value. Null if it has none, but also while it is loading or locked. */
  value: T | null;
  /** Whether the vault is locked, so that nothing can be said of the value. */
  isLocked: boolean;
  /** Replaces the value. It resolves once that is stored. */
  set: (value: T) => Promise<void>;
  /** Sets the value unless there is one, and gives the one that is stored. Tabs that race all get the same. */
  ensure: (value: T) => Promise<T>;
  /** Removes it from the store. Backups that have it keep it. */
  remove: () => Promise<void>;
}

/**
 * Keeps a small value with the keys: in the vault if there is one, and in every backup.
 *
 * It is for what a game must not lose or show, such as the secret behind a commitment. A value is text, a
 * number, a bigint, true or false, bytes, or arrays and plain objects of those, up to 4,096 bytes as JSON.
 * See `docs/guides/vault.md`.
 *
 * @param name - Up to 255 characters, which are stored in the clear. Without one, the hook stays idle.
 * @category Keys and backups
 * @example
 * ```tsx
 * import type { WordValue } from "miden-hooks";
 *
 * export function Commitment() {
 *   const { value, ensure } = useSecret<WordValue>("round 1");
 *   if (value) return <p>Committed to {hashWords([value]).join(" ")}</p>;
 *   return <button onClick={() => ensure(randomWord())}>Commit</button>;
 * }
 * ```
 */
export function useSecret<T = SecretValue>(name: string | null | undefined): UseSecretResult<T> {
  const { miden } = useRuntime();
  // A query of its own, so that no later component is shown a value from before the vault was locked.
  const key = useMemo(() => (name === null || name === undefined ? null : uniqueName()), [name]);
  const { data, error, ...state } = useRead(() => {
    if (key === null) return null;
    const checked = parseSecretName(name);
    return {
      key: ["secret", key],
      topics: ["secrets", "vault"],
      needsNoNode: true,
      read: () =>
        getSecret<T>(miden, checked).then(
          (value) => ({ value, isLocked: false }),
          (cause: unknown) =>
            hasCode(cause, "VAULT_LOCKED") ? { value: null, isLocked: true } : Promise.reject(cause),
        ),
    };
  });
  const actions = useMemo(
    (): Pick<UseSecretResult<T>, "set" | "ensure" | "remove"> => ({
      set: (value) => setSecret(miden, name!, value),
      ensure: (value) => ensureSecret(miden, name!, value),
      remove: () => removeSecret(miden, name!),
    }),
    [miden, name],
  );
  return {
    value: error ? null : (data?.value ?? null),
    isLocked: !!data?.isLocked,
    ...actions,
    error,
    ...state,
  };
}
