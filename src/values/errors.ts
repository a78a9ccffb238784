import { shortMessageOf } from "./short-messages";

/** Stable: a code is never renamed or removed. `docs/reference/errors.md` explains each one. */
export type MidenErrorCode =
  | "ABORTED"
  | "ACCOUNT_EXISTS"
  | "ACCOUNT_LOCKED"
  | "ACCOUNT_NOT_FOUND"
  | "ALREADY_PAID"
  | "CHAIN_MISMATCH"
  | "COMPILE_FAILED"
  | "DUPLICATE_STORAGE_MAP"
  | "EXECUTION_FAILED"
  | "FUNDING_FAILED"
  | "INSUFFICIENT_BALANCE"
  | "INVALID_ACCOUNT_ID"
  | "INVALID_AMOUNT"
  | "INVALID_ARGUMENT"
  | "INVALID_BACKUP"
  | "INVALID_CLAIM"
  | "INVALID_NOTE"
  | "INVALID_PHRASE"
  | "INVALID_REQUEST"
  | "KEY_NOT_FOUND"
  | "MAX_SUPPLY_EXCEEDED"
  | "NODE_UNREACHABLE"
  | "NOTE_ALREADY_CONSUMED"
  | "NOTE_NOT_CONSUMABLE"
  | "NOTE_NOT_FOUND"
  | "NOT_A_FAUCET"
  | "NOT_REGISTERED"
  | "NO_PROVIDER"
  | "OPERATION_BUSY"
  | "PRIVATE_NOTE_DELIVERY_FAILED"
  | "PROVER_FAILED"
  | "RECOVERY_FAILED"
  | "REQUEST_EXPIRED"
  | "SCRIPT_SOURCE_UNKNOWN"
  | "SDK_CRASHED"
  | "SDK_LOAD_FAILED"
  | "SEND_BUSY"
  | "SIGNER_DISCONNECTED"
  | "SIGNER_REJECTED"
  | "SIGNER_TIMEOUT"
  | "STORAGE_FAILED"
  | "SUBMISSION_UNKNOWN"
  | "TAB_FROZEN"
  | "TIMEOUT"
  | "TRANSACTION_ALREADY_AUTHORIZED"
  | "TRANSACTION_DISCARDED"
  | "TRANSACTION_EXPIRED"
  | "TRANSACTION_REFUSED"
  | "TRANSACTION_TOO_LARGE"
  | "TRANSPORT_FAILED"
  | "UNEXPECTED_EFFECT"
  | "UNKNOWN"
  | "UNSUPPORTED"
  | "VAULT_LOCKED"
  | "VERSION_MISMATCH"
  | "WASM_CLASS_MISMATCH"
  | "WASM_NOT_INITIALIZED"
  | "WASM_POINTER_CONSUMED"
  | "WASM_SYNC_REQUIRED"
  | "WORKER_FAILED"
  | "WRONG_NETWORK"
  | "WRONG_PASSWORD";

/** Where a compile error or a failed assertion points, in the caller's own source. Lines and columns start at 1. */
export interface SourceLocation {
  module?: string;
  line?: number;
  column?: number;
  /** The offending line, and under it a caret. */
  excerpt?: string;
  help?: string;
}

/**
 * What a transaction's call had paid when it failed.
 * - `unpaid`: nothing, and nothing will be.
 * - `partial`: the transactions in `transactionIds` went through, and what was to follow them did not.
 * - `unknown`: a transaction may have gone through, or still may.
 */
export type TransactionOutcome = "unpaid" | "partial" | "unknown";

export interface MidenErrorOptions extends SourceLocation {
  cause?: unknown;
  code?: MidenErrorCode;
  shortMessage?: string;
  reason?: string;
  field?: string;
  transactionId?: string;
  noteIds?: string[];
  outcome?: TransactionOutcome;
  transactionIds?: string[];
}

/** Every failure of this library. Its `code` is stable, and `cause` holds the original. */
export class MidenError extends Error implements SourceLocation {
  override readonly name: string = "MidenError";
  /** Why it failed. `docs/reference/errors.md` explains each code. */
  readonly code: MidenErrorCode;
  /** For a user's screen: no names from the code, no ids, and amounts in their token's units. */
  readonly shortMessage: string;
  /** A failed assertion's text, which whoever wrote the script chose, or what the assembler found wrong. */
  declare readonly reason?: string;
  /** The argument at fault, such as `"to"` or `"recipients[1].amount"`. */
  declare readonly field?: string;
  /** Set when the failure came after the transaction was signed. */
  declare readonly transactionId?: string;
  /** What was paid. Every error of a transaction has it. */
  declare readonly outcome?: TransactionOutcome;
  /** Beside `outcome`, the call's transactions that went through, in order. */
  declare readonly transactionIds?: string[];
  /** The notes that broke a `consume`, and were set aside. */
  declare readonly noteIds?: string[];
  /** The module that a compile error or a failed assertion points to. */
  declare readonly module?: string;
  /** The line in that module, from 1. */
  declare readonly line?: number;
  /** The column in that line, from 1. */
  declare readonly column?: number;
  /** That line, with carets under the fault. */
  declare readonly excerpt?: string;
  /** How to mend it. */
  declare readonly help?: string;

  constructor(
    message: string,
    { code = "UNKNOWN", cause, shortMessage, ...details }: MidenErrorOptions = {},
  ) {
    super(message, cause === undefined ? undefined : { cause });
    this.code = code;
    this.shortMessage = shortMessageOf(shortMessage, code, details.outcome);
    Object.assign(this, details);
  }
}

/**
 * A hook's `error`. It is always a `MidenError`, whose fields are typed as optional here so that a test's mock can be a
 * plain `Error`.
 */
export interface HookError extends Error, Partial<Omit<MidenError, keyof Error>> {}

export function failure(code: MidenErrorCode, message: string, cause?: unknown): MidenError {
  return new MidenError(message, { code, cause });
}

/** A copy with more to say. One error may reach many callers, so none is changed in place. */
export function amend(
  error: MidenError,
  details: MidenErrorOptions,
  message: string = error.message,
): MidenError {
  return new MidenError(message, { ...error, cause: error.cause, ...details });
}

/** For where the code alone would tell a user too little, or something untrue. */
export function inShort(shortMessage: string, error: MidenError): MidenError {
  return amend(error, { shortMessage });
}

/** An error about one argument. Its message starts with the argument's name. */
export function badField(
  field: string,
  reason: string,
  code: MidenErrorCode = "INVALID_ARGUMENT",
  cause?: unknown,
): MidenError {
  return new MidenError(`${field}: ${reason}`, { code, field, cause });
}

export function hasCode(error: unknown, ...codes: MidenErrorCode[]): error is MidenError {
  return error instanceof MidenError && codes.includes(error.code);
}

export function messageOf(error: unknown): string {
  if (typeof error === "string") return error;
  const message = (error as { message?: unknown } | null | undefined)?.message;
  return typeof message === "string" ? message : "";
}

/** Renders bad input for a message. Long text is cut short, since it may be a secret pasted by mistake. */
export function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 24 ? `${value.slice(0, 8)}…` : value);
  if (typeof value === "function") return "a function";
  if (typeof value === "object" && value !== null) return Array.isArray(value) ? "an array" : "an object";
  return String(value);
}

export function badDump(reason: string, cause?: unknown): MidenError {
  return badField("storeDump", `${reason} Nothing was changed.`, "INVALID_BACKUP", cause);
}
