/** Typed notes, shared by the suites. */
import { PARCEL_CODE, TOLL_CODE } from "./drivers/app";

/** Every codec. It gives its assets to whoever passes `guess` equal to its `count`, and `sure` as true. */
export const PARCEL = {
  inputs: { seal: "word", owner: "accountId", count: "felt", open: "bool" },
  args: { guess: "felt", sure: "bool" },
  code: PARCEL_CODE,
};

/** It pays 3 of an asset from whoever consumes it, in a public note whose recipient is its input. */
export const TOLL = {
  inputs: { recipient: "word", asset: "word" },
  code: TOLL_CODE,
};
