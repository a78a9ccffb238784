import { expect, test } from "vitest";
import { runUnattended } from "../support/unattended";

test.for(["Firefox", "WebKit"])(
  "%s starts under StrictMode, a change of config and a second import, and pays",
  async (browser, { signal }) => {
    expect(await runUnattended(browser, { rpcUrl: "sandbox" }, signal)).toEqual({
      balances: ["70 GOLD", "30 GOLD"],
    });
  },
);
