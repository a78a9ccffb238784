/** What a user reads of an error that has no words of its own. None says what was paid, which only `outcome` knows. */
const UNREACHABLE = "The network is not answering. Check your connection.";
const RELOAD = "A part of the app failed. Reload the page.";

const BY_CODE: Record<string, string | undefined> = {
  ABORTED: "This was stopped before it had finished.",
  ACCOUNT_EXISTS: "You already have this account.",
  ACCOUNT_LOCKED: "This account was last used elsewhere. Restore a backup from there.",
  ACCOUNT_NOT_FOUND: "The account was not found.",
  CHAIN_MISMATCH: "The saved data is for another network.",
  COMPILE_FAILED: "The program does not compile.",
  EXECUTION_FAILED: "The program did not run to its end.",
  INSUFFICIENT_BALANCE: "The balance is too low for this and any fee.",
  INVALID_ACCOUNT_ID: "This is not a valid address.",
  INVALID_AMOUNT: "This is not a valid amount.",
  INVALID_BACKUP: "This file is not a backup, or it is damaged.",
  INVALID_CLAIM: "This code is damaged or cut short.",
  INVALID_NOTE: "This note is damaged, cut short or for another network.",
  KEY_NOT_FOUND: "This device has no key for the account.",
  NODE_UNREACHABLE: UNREACHABLE,
  NOTE_ALREADY_CONSUMED: "This has already been taken.",
  NOTE_NOT_CONSUMABLE: "This account cannot take this now.",
  NOTE_NOT_FOUND: "The note was not found.",
  NOT_A_FAUCET: "This is not a token.",
  NOT_REGISTERED: "A new account needs an invitation to this network.",
  PROVER_FAILED: "The transaction could not be proved.",
  SDK_CRASHED: RELOAD,
  SDK_LOAD_FAILED: RELOAD,
  SIGNER_DISCONNECTED: "Your wallet is not connected.",
  SIGNER_REJECTED: "The request was declined in your wallet.",
  SIGNER_TIMEOUT: "Your wallet did not answer in time.",
  STORAGE_FAILED: "The browser's storage is blocked, full or was cleared.",
  SUBMISSION_UNKNOWN: "The transaction is not confirmed yet.",
  TAB_FROZEN: "Another tab is not responding. Go to it or close it.",
  TIMEOUT: "This took too long.",
  TRANSACTION_DISCARDED: "The transaction did not reach the network.",
  TRANSACTION_EXPIRED: "This took longer than the network allows.",
  TRANSACTION_REFUSED: "The network refused the transaction.",
  TRANSACTION_TOO_LARGE: "This is too large for one transaction.",
  TRANSPORT_FAILED: UNREACHABLE,
  UNEXPECTED_EFFECT: "This was stopped, because it would do more than was asked.",
  UNSUPPORTED: "This is not possible here.",
  VAULT_LOCKED: "Your keys are locked. Unlock them first.",
  VERSION_MISMATCH: "This needs another version of the app.",
  WORKER_FAILED: RELOAD,
  WRONG_NETWORK: "This address is for another network.",
  WRONG_PASSWORD: "The password is wrong.",
};

/** A user who reads only that a call failed would pay again. */
const BY_OUTCOME: Record<string, string> = {
  partial: " A part of it has gone through.",
  unknown: " It may go through, so do not send it again.",
};

/** `own` may end in the words for an outcome that the error had before. */
export function shortMessageOf(own: string | undefined, code: string, outcome: string = ""): string {
  const cause = Object.values(BY_OUTCOME).reduce(
    (text, ending) => text.replace(ending, ""),
    own ?? BY_CODE[code] ?? "Something went wrong in this app.",
  );
  return cause + (BY_OUTCOME[outcome] ?? "");
}
