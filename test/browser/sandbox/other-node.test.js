/** It needs only the other protocol's node. */
import { expect, test } from "vitest";
import { isInstalled, startChain } from "../../../scripts/local-node";
import { LINE, VERSIONS } from "../../drivers/app";
import { setUpWorld } from "../support/world";

const world = setUpWorld();
const OTHER = LINE === "0.13" ? "0.17" : "0.13";

test.runIf(isInstalled(OTHER))(
  "a real node of the other protocol is named, with the SDK to install",
  async ({ onTestFinished }) => {
    const other = await startChain({ line: OTHER });
    onTestFinished(other.stop);
    const tab = await world.emptyProfile({ config: { rpcUrl: other.rpcUrl } }, { ready: false });
    await tab.shows("miden.error", {
      code: "VERSION_MISMATCH",
      message: expect.stringMatching(
        `runs Miden ${OTHER}.*SDK is ${VERSIONS.own}.*Install @miden-sdk/miden-sdk@${OTHER}`,
      ),
    });
  },
);
