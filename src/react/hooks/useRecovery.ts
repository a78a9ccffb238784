import { useMemo } from "react";
import { createRecoveryPhrase, revealRecoveryPhrase } from "../../core/recovery/phrase";
import { recoverFromPhrase, type RecoverResult } from "../../core/recovery/recover";
import { getRecovery, NO_PHRASE, type RecoveryState } from "../../core/recovery/status";
import type { Miden } from "../../core/runtime/miden";
import { useAction, type ErrorState } from "../action";
import { useRead, type QueryState, type Read } from "../query";

/** `error` is that of the last call, or else that of the last save. Until it has loaded, `status` is `"none"`. */
export interface UseRecoveryResult extends Omit<RecoveryState, "error">, QueryState, ErrorState {
  /** Whether a call is under way. */
  isBusy: boolean;
  /** Makes the store's phrase, starts the backup, and gives the twelve words. A store that has a phrase gives that one. */
  create: () => Promise<string>;
  /** Gives the phrase again. It needs the vault unlocked. */
  reveal: () => Promise<string>;
  /** Brings back all that a phrase leads to. It takes capitals, numbering and line breaks. */
  recover: (phrase: string) => Promise<RecoverResult>;
}

const recoveryRead: Read<RecoveryState> = {
  key: ["recovery"],
  topics: ["recovery", "accounts", "notes", "outbox", "secrets"],
  needsNoNode: true,
  read: ({ miden }) => getRecovery(miden),
};

const call = (miden: Miden, action: (miden: Miden) => Promise<void>): Promise<void> => action(miden);

/**
 * Gives the user twelve words that bring everything back on a new device.
 *
 * Private accounts need a storage in `config.recovery`. See `docs/guides/recovery.md`.
 *
 * @category Keys and backups
 * @example
 * ```tsx
 * export function Words({ show }: { show: (phrase: string) => void }) {
 *   const { status, isLoading, create } = useRecovery();
 *   if (isLoading) return null;
 *   if (status === "none")
 *     return <button onClick={() => create().then(show)}>Make a phrase</button>;
 *   return <p>The backup is {status}.</p>;
 * }
 * ```
 */
export function useRecovery(): UseRecoveryResult {
  const { data = NO_PHRASE, error: readError, ...query } = useRead(() => recoveryRead);
  const [run, { isLoading: isBusy, error, reset }] = useAction(call);
  const actions = useMemo((): Pick<UseRecoveryResult, "create" | "reveal" | "recover"> => {
    /** The words stay out of the component's state. */
    async function past<T>(action: (miden: Miden) => Promise<T>): Promise<T> {
      let result!: T;
      await run(async (miden) => void (result = await action(miden)));
      return result;
    }
    return {
      create: () => past(createRecoveryPhrase),
      reveal: () => past(revealRecoveryPhrase),
      recover: (phrase) => past((miden) => recoverFromPhrase(miden, phrase)),
    };
  }, [run]);
  return { ...data, ...actions, isBusy, error: error ?? readError ?? data.error, reset, ...query };
}
