import type { Protocol } from "../../driver";
import { codecsOf } from "../common/codecs";
import { SHARED, SHARED_LIMITS } from "../common/protocol";
import { describeId } from "./ids";

export const protocol017: Protocol = /* @__PURE__ */ (() => ({
  name: "0.17",
  limits: {
    ...SHARED_LIMITS,
    assetsPerNote: 16,
    attachmentValues: 1024,
    symbolLength: 12,
    nameBytes: 32,
    hasMutableCode: false,
    deliverFrom: "committed",
    provable: { ecdsa: { made: 110, consumed: 114 }, falcon: { made: 102, consumed: 111 } },
    merged: { ecdsa: 10, falcon: 10 },
  },
  takesCustomProver: true,
  paymentScriptRoot: "0xfb8052cf499c8923513fe112e2a4812b005738194759903e1aa6cab3f7334ada",
  describeId,
  ...codecsOf(describeId, "first"),
  ...SHARED,
}))();
