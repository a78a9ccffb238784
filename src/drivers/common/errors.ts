import type { Meaning } from "../../driver";
import { badField, failure, messageOf, MidenError, type MidenErrorCode } from "../../values/errors";
import { assertionTexts, readAssertion } from "./failed-assertions";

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
  [/rate-limited|resources are exhausted/, "NODE_UNREACHABLE", "The node is turning calls away for now."],
  [
    /not implemented by this version of the Miden node|rejected as unauthenticated|(Miden node|grpc request) failed.*permission denied/,
    "NODE_UNREACHABLE",
    "The server does not take this call. Check that rpcUrl is a Miden node that is open to this app.",
  ],
  [
    /js api error|failed to connect to the Miden node|node is unavailable|node timed out|missing content-type|unsupported content.type|invalid content.type|response from the Miden node|Miden node response|(Miden node|grpc request) failed.*(internal error|cancelled|was aborted|data loss|unknown error)/i,
    "NODE_UNREACHABLE",
    "The node did not answer. Check the connection and rpcUrl.",
  ],
  [
    /to cover the transaction fee/,
    "INSUFFICIENT_BALANCE",
    "The account cannot pay the fee, which is taken in the chain's own token.",
  ],
  [
    /cannot track more (note tags|accounts)/,
    "INVALID_ARGUMENT",
    "One store holds at most 1,000 tags and 1,000 accounts.",
  ],
  [
    /dynamically imported module|Importing a module script failed|Loading chunk|Failed to load chunk/,
    "SDK_LOAD_FAILED",
    "A part of the app did not load. It may have been updated: reload the page.",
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
    /QuotaExceeded|Failed to initialize (Web|Idxdb)Store|database-related|DatabaseClosedError|IDBFactory|IDBDatabase|Indexed Database|indexedDB/,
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
    .replace(/(?<=assertion failed.* with error )code: (\d+)/, (whole, code: string) =>
      assertionTexts.has(code) ? `message: ${assertionTexts.get(code)}` : whole,
    )
    .trim();
}

export function explain(error: unknown, fallback: MidenErrorCode = "UNKNOWN"): MidenError {
  if (error instanceof MidenError) return error;
  const text = tidy(messageOf(error)) || "The operation failed without a message.";
  // An assertion's text is written by whoever wrote the script, so it decides nothing.
  if (/assertion failed/.test(text)) {
    const details = readAssertion(messageOf(error));
    const advice = details?.help ? `\nhelp: ${details.help}` : "";
    return new MidenError(text + advice, { code: fallback, cause: error, ...details });
  }
  const known = KNOWN_FAILURES.find(([pattern]) => pattern.test(text));
  if (known) return failure(known[1], `${known[2]} (${text})`, error);
  // A node's other refusals are better named by what asked, where that has a code of its own.
  if (
    fallback === "UNKNOWN" &&
    /(request to Miden node|grpc request) failed|accept header validation/.test(text)
  )
    return failure("NODE_UNREACHABLE", `The node refused a call. (${text})`, error);
  return failure(fallback, text, error);
}

const MEANINGS: Record<Meaning, [says: RegExp, unless?: RegExp]> = {
  refused: [
    /invalid request parameters|precondition failed|permission denied|accept header validation|unauthenticated;|network allowlist/,
    /at capacity/,
  ],
  badProof: [/proof|hash ?(function|fn)|blake3|poseidon/i],
  notOnChain: [/not found|without details|invalid request param/i],
  badNote: [/note import error|not found/i],
  // A keystore's failure names no cause.
  notSigned: [/error during processing of event/, /before_foreign_load/],
  // The prover gives no sign but a panic.
  outOfMemory: [/unreachable|capacity overflow|out of memory/i],
  // The number stands for the same words, in an SDK that was built without its texts.
  lowBalance: [/would underflow|less than the amount|644413868907058392|cover the transaction fee/],
  // The VM drops the cause of an event's failure.
  foreignUnread: [/before_foreign_load|has been pruned/, /assertion failed/],
  // Applying comes after submission and runs scripts too, so its errors can quote those of execution.
  notExecuted: [
    /failed to execute transaction|would underflow|less than the amount|cover the transaction fee/,
    /failed to (submit|apply)/,
  ],
};

export function says(error: unknown, meaning: Meaning): boolean {
  const [pattern, unless] = MEANINGS[meaning];
  return pattern.test(messageOf(error)) && !unless?.test(messageOf(error));
}

/** For a feature that SDK 0.13 lacks. */
export function needsNewerSdk(feature: string, field?: string): MidenError {
  const reason = `${feature} needs @miden-sdk/miden-sdk 0.17, and this app has 0.13.`;
  return field ? badField(field, reason, "UNSUPPORTED") : failure("UNSUPPORTED", reason);
}
