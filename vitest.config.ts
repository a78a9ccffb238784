import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import { LINE, SDK_VERSIONS, sdkAliases } from "./scripts/choice.js";

const source = (path: string) => fileURLToPath(new URL(`src/${path}`, import.meta.url));
const own = `test/drivers/sdk-${LINE}`;
const slow = { testTimeout: 300_000, hookTimeout: 300_000 };

/** The suites that run on the source, with the real SDK and its sandbox in Node. */
const inNode = (name: string, ...more: string[]) => ({
  resolve: {
    alias: [
      { find: "miden-hooks/core", replacement: source("core/index.ts") },
      { find: "miden-hooks/testing", replacement: source("testing/index.tsx") },
      { find: /^miden-hooks$/, replacement: source("index.ts") },
      ...sdkAliases(),
    ],
  },
  test: {
    name,
    include: [`test/${name}/**/*.test.{js,jsx}`, ...more],
    environment: "jsdom",
    globalSetup: ["test/unit/support/fund.js"],
    ...slow,
  },
});

const examples = inNode("examples");
examples.test.include = ["test/examples/*.test.jsx"];
examples.test.globalSetup.push("test/examples/extract.js");

/** The same browser suites run against either chain. */
const browser = (chain: string, include: string[], more = {}) => ({
  test: {
    name: chain,
    include,
    env: { CHAIN: chain },
    globalSetup: "test/browser/support/build.js",
    ...slow,
    ...more,
  },
});

// As a bundler's plugin would.
process.env.MIDEN_SDK_VERSION = SDK_VERSIONS[LINE];

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      { test: { name: "fast", include: ["test/fast/*.test.js", `${own}/*.fast.test.js`], ...slow } },
      inNode("unit", "test/drivers/*.test.jsx", `${own}/*.test.jsx`),
      inNode("interplay", `${own}/interplay/*.test.jsx`),
      examples,
      browser("sandbox", [
        "test/browser/*.test.js",
        "test/browser/sandbox/*.test.js",
        `${own}/*.browser.test.js`,
      ]),
      browser("node", ["test/browser/*.test.js", "test/browser/node/*.test.js"]),
      // A transaction has a minute to commit there, so two chains must not share the machine.
      browser("public", [`${own}/*.public.test.js`, "test/browser/{scenarios,faults,node/fees}.test.js"], {
        fileParallelism: false,
        testTimeout: 1_200_000,
      }),
      browser("prover", ["test/prover/*.test.js"]),
      { test: { name: "package", include: ["test/package/*.test.js"], fileParallelism: false, ...slow } },
    ],
  },
});
