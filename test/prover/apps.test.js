/** Real apps, installed from the two tarballs. The sandbox takes any proof, so these show only that one is made. */
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, inject, onTestFinished, test } from "vitest";
import { freePort } from "../../scripts/local-node";
import { serveFolder } from "../browser/support/serve";
import { runUnattended } from "../browser/support/unattended";
import { packInto, run, scratch, serve } from "../package/support";

const SLOW = { timeout: 900_000 };

async function install(kind, page, [configName, config]) {
  const app = scratch(kind);
  cpSync("test/package/apps/Proving.tsx", join(app, page));
  writeFileSync(join(app, configName), config);
  await run(app, "npm", "install", "--prefer-offline", `./${await packInto(app)}`, inject("proverTarball"));
  return app;
}

async function start(app, ...command) {
  const port = await freePort();
  await serve(app, `http://127.0.0.1:${port}`, "npx", ...command, "127.0.0.1", "--port", port);
  return `http://127.0.0.1:${port}/`;
}

test(
  "a Vite app proves in dev and in build, in every browser, with threads where it is isolated",
  SLOW,
  async ({ signal }) => {
    const app = await install("vite", "App.tsx", [
      "vite.config.ts",
      'import { miden } from "miden-hooks/vite"; export default { plugins: [miden({ crossOriginIsolation: true })] };',
    ]);
    const outcome = (browser, url) => runUnattended(browser, {}, signal, url);
    await run(app, "npx", "tsc");
    expect(await outcome("Chromium", await start(app, "vite", "--host"))).toEqual({ threads: 2 });

    await run(app, "npx", "vite", "build");
    const [isolated, plain] = [
      await start(app, "vite", "preview", "--host"),
      await serveFolder(join(app, "dist")),
    ];
    onTestFinished(plain.close);
    for (const [browser, url, threads] of [
      ["Firefox", isolated, 2],
      ["Firefox", `${plain.url}/`, 1],
      ["WebKit with shared memory", isolated, 2],
      ["WebKit", isolated, 1],
    ])
      expect(await outcome(browser, url), browser).toEqual({ threads });
  },
);

test(
  "a Next.js app proves with threads from either bundler, and keeps its own headers",
  SLOW,
  async ({ signal }) => {
    const app = await install("next", "app/App.tsx", [
      "next.config.mjs",
      `import { withMiden } from "miden-hooks/next";
    const headers = async () => [{ source: "/", headers: [{ key: "x-own", value: "kept" }] }];
    export default withMiden({ headers }, { crossOriginIsolation: true });`,
    ]);
    for (const bundler of ["--turbopack", "--webpack"]) {
      await run(app, "npx", "next", "build", bundler);
      const url = await start(app, "next", "start", "--hostname");
      expect((await fetch(url)).headers.get("x-own")).toBe("kept");
      expect(await runUnattended("Chromium", {}, signal, url), bundler).toEqual({ threads: 2 });
    }
  },
);
