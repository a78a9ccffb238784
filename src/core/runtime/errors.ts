import { protocol } from "../../drivers";
import type { MidenError, MidenErrorCode } from "../../values/errors";

export function toMidenError(error: unknown, fallback?: MidenErrorCode): MidenError {
  return protocol.explain(error, fallback);
}

/** Turns an SDK failure that it recognises into a `MidenError`. Any other `Error` is returned as it is. */
export function wrapWasmError(error: unknown): Error {
  const wrapped = toMidenError(error);
  return wrapped.code === "UNKNOWN" && error instanceof Error ? error : wrapped;
}
