import type { Protocol } from "../../driver";
import { codecsOf } from "../common/codecs";
import { SHARED, SHARED_LIMITS } from "../common/protocol";
import { describeId } from "./ids";

export const protocol013: Protocol = /* @__PURE__ */ (() => ({
  name: "0.13",
  limits: {
    ...SHARED_LIMITS,
    assetsPerNote: 255,
    attachmentValues: 2048,
    symbolLength: 6,
    nameBytes: 0,
    deliverFrom: "accepted",
    provable: { ecdsa: { made: 58, consumed: 55 }, falcon: { made: 54, consumed: 51 } },
    merged: { ecdsa: 10, falcon: 16 },
  },
  takesCustomProver: false,
  describeId,
  ...codecsOf(describeId, "last"),
  ...SHARED,
}))();
