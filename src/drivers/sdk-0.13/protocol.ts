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
    deliverFrom: "accepted",
  },
  takesCustomProver: false,
  describeId,
  ...codecsOf(describeId, "last"),
  ...SHARED,
}))();
