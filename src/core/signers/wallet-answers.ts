/** What a wallet's words are known to mean. Any other answer decides nothing: the wallet may go on to pay after it. */
import { messageOf } from "../../values/errors";

const REFUSAL =
  /NOT_GRANTED|NotGranted|INVALID_PARAMS|\bNOT_FOUND\b|NotConnected|\bdeclined\b|user (has )?(rejected|denied|refused)|(rejected|denied|refused) by (the )?user/i;
/** The code that most wallets give a user's no. */
const USER_REJECTED = 4001;

const LOW_BALANCE = /would underflow|less than the amount|cover the transaction fee/;
/** Applying comes after submission and runs scripts too, so its errors can quote those of execution. */
const LATER_STEP = /failed to (submit|apply)/;

/** Whether the answer to a request says that the wallet has queued nothing. */
export function isRefusal(error: unknown): boolean {
  const { name, code } = (error ?? {}) as { name?: unknown; code?: unknown };
  return code === USER_REJECTED || code === "SIGNER_REJECTED" || REFUSAL.test(`${name} ${messageOf(error)}`);
}

/** Whether the answer to a wait says that the transaction never got as far as a proof. */
export function isFailureToExecute(said: string): boolean {
  return (/failed to execute transaction/.test(said) || isLowBalance(said)) && !LATER_STEP.test(said);
}

export function isLowBalance(said: string): boolean {
  return LOW_BALANCE.test(said);
}
