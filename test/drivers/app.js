/** The part of the kit that also runs in a browser. Each SDK line has one of the same shape, and 0.13's says what each name is. */
import * as old from "./sdk-0.13/app.js";
import * as current from "./sdk-0.17/app.js";

export * from "./assembly.js";
export { TALLY, TALLY_SLOT } from "./packages.js";
export * from "./tables.js";

export const LINE = process.env.MIDEN_SDK_VERSION?.startsWith("0.17") ? "0.17" : "0.13";

export const HAS_NETWORK_ACCOUNTS = LINE === "0.13";

/** The tag of the note in which 0.17 pays a fee. */
export const FEE_TAG = 0xfee;

/** The word that has one number on top of the stack. */
export const loneWord = (value) => (LINE === "0.13" ? [0n, 0n, 0n, value] : [value, 0n, 0n, 0n]);

export const {
  BEARER_NOTE,
  CALLS,
  COUNTER_CODE,
  DAMAGES,
  INCREMENT_CODE,
  OTHER_PARCEL_CODE,
  PARCEL_CODE,
  TOLL_CODE,
  VERSIONS,
  WHEN,
  buildPackages,
  changeGenesis,
  consumeRequest,
  foreignCall,
  foreignScoreCall,
  hashOf,
  isAccount,
  isSyncsWrite,
  newPrivateWallet,
  noteOf,
  noteScriptOf,
  placeOf,
  plainClient,
  recipientOf,
  schemeOf,
  sdkDumpOf,
  sending,
  strangersScript,
  txScriptOf,
  unmatchedFilter,
  withoutAccount,
} = LINE === "0.13" ? old : current;
