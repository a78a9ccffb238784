/** What a wallet's words are known to mean. Any other answer decides nothing: the wallet may go on to pay after it. */
import { messageOf } from "../../values/errors";

const REFUSAL =
  /NOT_GRANTED|NotGranted|INVALID_PARAMS|\bNOT_FOUND\b|NotConnected|\bdeclined\b|user (has )?(rejected|denied|refused)|(rejected|denied|refused) by (the )?user/i;
/** The code that most wallets give a user's no. */
const USER_REJECTED = 4001;

/** Whether the answer to a request says that the wallet has queued nothing. */
export function isRefusal(error: unknown): boolean {
  const { name, code } = (error ?? {}) as { name?: unknown; code?: unknown };
  return code === USER_REJECTED || code === "SIGNER_REJECTED" || REFUSAL.test(`${name} ${messageOf(error)}`);
}
