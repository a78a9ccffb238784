import { failure, messageOf, MidenError, type MidenErrorCode } from "./errors";

export const TWIN_MAPS = /incomplete storage map/;

/** The SDK reports everything as text, sometimes as a bare string. The first match wins. */
const KNOWN_FAILURES: [pattern: RegExp, code: MidenErrorCode, advice: string][] = [
  [
    /_assertClass|expected instance of/,
    "WASM_CLASS_MISMATCH",
    "An SDK object has the wrong class. Check its type, and that the app bundles one copy of @miden-sdk/miden-sdk.",
  ],
  [
    /null pointer|already been freed|moved value/,
    "WASM_POINTER_CONSUMED",
    "An SDK object was used after an SDK call consumed it. Create a new one.",
  ],
  [/not initialized/i, "WASM_NOT_INITIALIZED", "The client is not ready. Wait for isReady."],
  [
    /state commitment mismatch|stale state/i,
    "WASM_SYNC_REQUIRED",
    "The local state is stale. Sync, then retry.",
  ],
  [/recursive use of an object/, "OPERATION_BUSY", "The SDK object is in use. Await the call that holds it."],
  [
    /js api error|failed to connect to the Miden node|node is unavailable|node timed out|missing content-type|unsupported content.type|invalid content.type/i,
    "NODE_UNREACHABLE",
    "The node did not answer. Check the connection and rpcUrl.",
  ],
  [
    /account .* is locked/i,
    "ACCOUNT_LOCKED",
    "This private account has a newer state on chain than here. Restore a backup from the device that used it last.",
  ],
  [/already being tracked/, "ACCOUNT_EXISTS", "This store already holds the account."],
  [
    TWIN_MAPS,
    "DUPLICATE_STORAGE_MAP",
    "The SDK cannot store an account that has two map slots with equal, non-empty contents. Give each map an entry of its own.",
  ],
  [/Account auth not found/, "KEY_NOT_FOUND", "This store holds no key for the account."],
  [
    /QuotaExceeded|Failed to initialize WebStore|database-related/,
    "STORAGE_FAILED",
    "IndexedDB failed. Check that the browser allows storage and has room.",
  ],
];

/** Reduces a Rust diagnostic dump to its message and cause. */
function tidy(text: string): string {
  return text
    .replace(/\s*NOTE: If you're looking for the fancy error reports.*/g, "")
    .replace(/, labels: "(?:[^"\\]|\\.)*"/g, "")
    .replace(/\s*Diagnostic \{ message: (.*) \}/g, " $1")
    .trim();
}

export function toMidenError(error: unknown, fallback: MidenErrorCode = "UNKNOWN"): MidenError {
  if (error instanceof MidenError) return error;
  const text = tidy(messageOf(error)) || "The operation failed without a message.";
  // An assertion's text is written by whoever wrote the script, so it decides nothing.
  const known = /assertion failed/.test(text)
    ? undefined
    : KNOWN_FAILURES.find(([pattern]) => pattern.test(text));
  return known ? failure(known[1], `${known[2]} (${text})`, error) : failure(fallback, text, error);
}

/** Turns an SDK failure that it recognises into a `MidenError`. Any other `Error` is returned as it is. */
export function wrapWasmError(error: unknown): Error {
  const wrapped = toMidenError(error);
  return wrapped.code === "UNKNOWN" && error instanceof Error ? error : wrapped;
}
