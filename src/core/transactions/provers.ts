import { throwIfAborted } from "../../values/async";
import { failure, hasCode, messageOf } from "../../values/errors";
import type { Backend } from "../runtime/backend";
import { notify } from "../runtime/events";

/** The fallback proves the same executed transaction, so it needs no second signature. */
export async function prove(
  backend: Backend,
  result: Uint8Array,
  signal: AbortSignal,
  override?: string,
): Promise<Uint8Array> {
  const { primary, fallback, disableFallback, onFallback } = backend.miden.settings.provers;
  const attempt = (prover: string): Promise<Uint8Array> =>
    backend.store.provers.prove(result, prover, signal).catch((cause: unknown) => {
      throwIfAborted(signal);
      if (hasCode(cause, "WORKER_FAILED")) throw cause;
      throw failure("PROVER_FAILED", `The proof failed, and nothing was sent: ${messageOf(cause)}`, cause);
    });
  try {
    return await attempt(override ?? primary);
  } catch (error) {
    if (signal.aborted || override || !fallback || disableFallback?.()) throw error;
    notify(onFallback);
    return attempt(fallback);
  }
}
