import type { AccountState, Executed, Proof, Prover } from "../../driver";
import { protocol } from "../../drivers";
import { throwIfAborted } from "../../values/async";
import { badField, failure, hasCode, messageOf } from "../../values/errors";
import type { Backend } from "../runtime/backend";
import { notify } from "../runtime/events";

/** The notes of one transaction, and the option that lists them. */
export interface Size {
  field: string;
  made?: number;
  consumed?: number;
}

const REMOTE_ADVICE = "Split it, or set config.prover to a remote prover.";

export function requireProvable(
  { miden }: Backend,
  { isSlowToProve }: AccountState,
  { field, made = 0, consumed = 0 }: Size,
): void {
  const { primary, fallback = "local" } = miden.settings.provers;
  const most = protocol.limits.provable[isSlowToProve ? "falcon" : "ecdsa"];
  if (primary !== "local" || fallback !== "local" || made / most.made + consumed / most.consumed <= 1) return;
  const limit = [made && `make ${most.made} notes`, consumed && `consume ${most.consumed} notes`]
    .filter(Boolean)
    .join(" or ");
  throw badField(
    field,
    `a proof in the browser can ${limit} at most for this account, and this has ${made + consumed}. ${REMOTE_ADVICE}`,
    "TRANSACTION_TOO_LARGE",
  );
}

/** The fallback proves the same executed transaction, so it needs no second signature. With `isSmall`, size is not blamed for a crash. */
export async function prove(
  backend: Backend,
  executed: Executed,
  signal: AbortSignal,
  override?: Prover,
  isSmall: boolean = false,
): Promise<Proof> {
  const { primary, fallback, disableFallback, onFallback, isConfigured } = backend.miden.settings.provers;
  const attempt = (prover: Prover): Promise<Proof> =>
    backend.executor.prove(executed, prover, signal, !isConfigured && !override).catch((cause: unknown) => {
      throwIfAborted(signal);
      if (hasCode(cause, "WORKER_FAILED")) throw cause;

      if (prover === "local" && !isSmall && protocol.says(cause, "outOfMemory"))
        throw failure(
          "TRANSACTION_TOO_LARGE",
          `The prover ran out of memory, so the transaction was not sent. It is too large for this browser. ${REMOTE_ADVICE}`,
          cause,
        );
      throw failure(
        "PROVER_FAILED",
        `The proof failed, so the transaction was not sent: ${messageOf(cause)}`,
        cause,
      );
    });
  try {
    return await attempt(override ?? primary);
  } catch (error) {
    if (signal.aborted || override || !fallback || disableFallback?.()) throw error;
    notify(onFallback);
    return attempt(fallback);
  }
}
