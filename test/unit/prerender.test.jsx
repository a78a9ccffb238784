import * as hooks from "miden-hooks";
import { renderToString } from "react-dom/server";
import { expect, test, vi } from "vitest";
import { alice, gem, gold } from "./support/app";

const contract = hooks.defineContract({ namespace: "a", code: "", storage: { count: "felt" } });
const OPTIONS = {
  accountId: alice,
  assetId: gold,
  owner: alice,
  slot: "count",
  offeredFaucetId: gold,
  requestedFaucetId: gem,
};
const ARGUMENTS = {
  useAssetMetadata: [[gold]],
  useClaim: ["mclaim1"],
  useReadContract: [contract, OPTIONS],
};

// Next.js fails the build of a page whose prerender does.
test("no hook reads the clock or draws a random number on a server", () => {
  const names = Object.keys(hooks).filter((name) => name.startsWith("use") && name !== "useMidenClient");
  const spies = [
    vi.spyOn(Math, "random"),
    vi.spyOn(Date, "now"),
    vi.spyOn(crypto, "getRandomValues"),
    vi.spyOn(crypto, "randomUUID"),
  ];
  const unstable = names.filter((name) => {
    const Page = () => void hooks[name](...(ARGUMENTS[name] ?? [OPTIONS]));
    for (const spy of spies) spy.mockClear();
    renderToString(
      <hooks.MidenProvider config={{ rpcUrl: "sandbox" }}>
        <Page />
      </hooks.MidenProvider>,
    );
    return spies.some((spy) => spy.mock.calls.length > 0);
  });
  expect(names.length).toBeGreaterThan(60);
  expect(unstable).toEqual([]);
});
