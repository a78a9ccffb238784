import { createServer } from "vite";
import { expect, onTestFinished, test } from "vitest";
import { withMiden } from "../../src/next";
import { miden } from "../../src/vite";
import { listen } from "../browser/support/serve";

const POLICIES = ["cross-origin-opener-policy", "cross-origin-embedder-policy"];
const CASES = [
  [undefined, []],
  [{ crossOriginIsolation: true }, ["same-origin", "require-corp"]],
];

test.each(CASES)("with %o, Vite sends the policies %o", async (options, values) => {
  const vite = await createServer({
    configFile: false,
    root: "bench/app",
    plugins: [
      miden(options),
      { name: "bundle nothing", configResolved: (config) => void (config.optimizeDeps.include = []) },
    ],
    optimizeDeps: { noDiscovery: true },
    server: { middlewareMode: true, ws: false, watch: null, preTransformRequests: false },
  });
  const site = await listen(vite.middlewares);
  onTestFinished(() => (site.close(), vite.close()));
  const { status, headers } = await fetch(`${site.url}/index.html`);
  expect([status, POLICIES.flatMap((name) => headers.get(name) ?? [])]).toEqual([200, values]);
});

test.each(CASES)(
  "with %o, Next.js sends the policies %o, before the app's own rules",
  async (options, values) => {
    const own = { source: "/login", headers: [] };
    const rules = await (await withMiden(() => ({ headers: () => [own] }), options)()).headers();
    expect(rules.pop()).toBe(own);
    expect(rules.flatMap(({ headers }) => headers.map(({ value }) => value))).toEqual(values);
  },
);
