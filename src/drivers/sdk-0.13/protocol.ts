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
    hasMutableCode: true,
    deliverFrom: "accepted",
    provable: { ecdsa: { made: 58, consumed: 55 }, falcon: { made: 54, consumed: 51 } },
    merged: { ecdsa: 10, falcon: 16 },
  },
  takesCustomProver: false,
  paymentScriptRoot: "0xa657a127211172b9b305d06c6e076dd1edbf67c8b1a32c063647d5f7bf456131",
  describeId,
  ...codecsOf(describeId, "last"),
  ...SHARED,
}))();
