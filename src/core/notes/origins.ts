import { collection } from "../../platform/records";

/**
 * Why a note is in the store, where it did not simply come under an account's tag, which anyone can use.
 * - `file`: the app imported it.
 * - `tag`: it came under a tag that the app had added.
 * - `promised`: a transaction of this store expects it, as a swap does its payback.
 */
export const origins = /* @__PURE__ */ collection<"file" | "tag" | "promised">(
  "origin",
  // The block of a promised note may have passed at the backup's height, so the inbox must look for it.
  (own, restored) => (own === "promised" ? restored : (own ?? restored)),
);
