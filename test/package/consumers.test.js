/** Real apps, installed from the packed tarball, that run the README's quick start and the manual's first steps. */
import { cpSync, existsSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { LINE, SDK, SDK_TARBALL } from "../../scripts/choice";
import { freePort } from "../../scripts/local-node";
import { LINES } from "../../src/drivers/package";
import { serveFolder } from "../browser/support/serve";
import { examplesOf, PAGES, writeFiles } from "../manual";
import { copyApp, installPacked, newPage, outputOf, packInto, pnpm, run, scratch, serve } from "./support";

const quickStart = examplesOf("README.md", "docs/start.md");
const ASSETS = `node_modules/${SDK}/${LINES[LINE].folder}/assets`;
/** Between the WASM without its debug sections and the whole one. */
const SMALL = LINE === "0.13" ? 15e6 : 28e6;

async function expectMinting(url, afterwards) {
  const { page, complaints } = await newPage();
  let releaseWasm;
  const painted = new Promise((resolve) => (releaseWasm = resolve));
  const wasmUrls = new Set();
  await page
    .context()
    .route("**/*.wasm", (route) =>
      painted.then(() => (wasmUrls.add(route.request().url()), route.continue())),
    );
  // A server-rendered button ignores clicks until it is hydrated. The provider asks for the WASM only after that.
  await Promise.all([page.waitForRequest("**/*.wasm"), page.goto(url, { waitUntil: "commit" })]);
  // The app paints while the WASM is still held back.
  await page.getByRole("button", { name: "Get 100 GOLD" }).waitFor();

  releaseWasm();
  await page.getByRole("button", { name: "Get 100 GOLD" }).click();
  await page.getByText("Balance: 100 GOLD").waitFor();
  await afterwards?.(page);
  expect(complaints).toEqual([]);
  return [...wasmUrls];
}

/** An app that still imports `@miden-sdk/react`, in a folder below its node_modules, with a dependency that imports it too. */
async function expectSwitchedApp(parent) {
  const app = join(parent, "switched");
  cpSync(join(app, "wallet-kit"), join(parent, "node_modules/wallet-kit"), { recursive: true });
  const port = await freePort();
  await serve(app, `http://127.0.0.1:${port}`, "npx", "vite", "--host", "127.0.0.1", "--port", port);
  const { page, complaints } = await newPage();
  await page.goto(`http://127.0.0.1:${port}`);
  await page.getByText("Kit has synced").waitFor();
  expect(complaints).toEqual([]);
}

test("a Vite app on React 18 mints in dev and in build, and tests itself with miden-hooks/testing", async () => {
  const app = scratch("vite");
  // Every example of the manual compiles here, and those of Next.js in the next test.
  writeFiles(app, examplesOf(...PAGES.filter((page) => !page.includes("nextjs"))));
  await installPacked(app);
  await run(app, "npx", "tsc");
  const sdkWasm = join(app, ASSETS, "miden_client_web.wasm");
  const untouched = statSync(sdkWasm).mtimeMs;

  const port = await freePort();
  await serve(app, `http://127.0.0.1:${port}`, "npx", "vite", "--host", "127.0.0.1", "--port", port);
  const [wasmUrl, ...others] = await expectMinting(`http://127.0.0.1:${port}`, async (page) => {
    writeFileSync(join(app, "App.tsx"), quickStart["App.tsx"].replace("Balance:", "You have"));
    await page.getByText("You have 100 GOLD").waitFor();
    writeFileSync(join(app, "App.tsx"), quickStart["App.tsx"]);
  });
  expect(others).toEqual([]);
  expect((await (await fetch(wasmUrl)).arrayBuffer()).byteLength).toBeLessThan(SMALL);

  const { stderr } = await outputOf(app, ..."npx vite build --base ./ --config untimed.config.js".split(" "));
  expect(stderr).toBe("");
  const built = readdirSync(join(app, "dist/assets")).filter((name) => name.endsWith(".wasm"));
  expect(built.map((name) => statSync(join(app, "dist/assets", name)).size < SMALL)).toEqual([true]);
  const site = await serveFolder(app);
  onTestFinished(site.close);
  expect(await expectMinting(`${site.url}/dist/index.html`)).toHaveLength(1);
  expect(statSync(sdkWasm).mtimeMs).toBe(untouched);

  // With globals, React also warns of each update outside `act`.
  const tested = await outputOf(
    app,
    ..."npx vitest run --environment jsdom --globals --reporter verbose".split(" "),
  );
  expect(tested.stdout).toMatch(/1 passed/);
  expect(tested.stdout + tested.stderr).not.toMatch(/std(out|err) \||Warning/);

  await expectSwitchedApp(app);
});

test("a pnpm workspace builds from its root, and its Next.js app renders on the server, hydrates without a warning, and mints", async () => {
  const root = scratch("workspace");
  const [shop, game] = ["shop", "game"].map((name) => join(root, "apps", name));
  copyApp("next", shop);
  copyApp("vite", game, (path) => !path.endsWith("switched"));
  rmSync(join(shop, "next.config.mjs"));
  writeFiles(shop, examplesOf("docs/guides/nextjs.md"));
  writeFiles(game, quickStart);
  await pnpm(root, "add", "--workspace-root", "@types/react@19");
  await pnpm(root, "--filter", "./apps/*", "add", "--prefer-offline", join(root, await packInto(root)));
  const bin = (app, name) => join(app, "node_modules/.bin", name);
  const wasmIn = (folder) =>
    readdirSync(folder, { recursive: true })
      .filter((name) => name.endsWith(".wasm"))
      .map((name) => statSync(join(folder, name)).size < SMALL);

  await run(root, bin(game, "vite"), "build", "apps/game");
  expect(wasmIn(join(game, "dist"))).toEqual([true]);
  const buildShop = async (bundler) => {
    await run(root, bin(shop, "next"), "build", "apps/shop", bundler);
    return wasmIn(join(shop, ".next/static"));
  };
  // Turbopack remembers what an earlier build saw, first without the plugin and then before a new install.
  const config = join(shop, "next.config.ts");
  renameSync(config, `${config}.off`);
  expect(await buildShop("--turbopack")).toContain(false);
  renameSync(`${config}.off`, config);
  expect(await buildShop("--turbopack")).toEqual([true]);
  const assets = join(shop, ASSETS);
  rmSync(
    join(
      assets,
      readdirSync(assets).find((name) => name.startsWith("miden-")),
    ),
  );
  for (const bundler of ["--turbopack", "--webpack", "--turbopack"])
    expect(await buildShop(bundler)).toEqual([true]);
  // As Next.js 15 sets a new app up.
  writeFileSync(join(shop, "old.ts"), 'import { withMiden } from "miden-hooks/next"; withMiden({ a: 1 }).a;');
  await run(
    shop,
    bin(shop, "tsc"),
    ..."--strict --noEmit --skipLibCheck --moduleResolution node old.ts".split(" "),
  );

  const cache = join(shop, "node_modules/.cache");
  rmSync(cache, { recursive: true });
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  await serve(root, url, bin(shop, "next"), "start", "apps/shop", "--hostname", "127.0.0.1", "--port", port);
  expect(existsSync(cache)).toBe(false);
  expect(await (await fetch(url)).text()).toContain("Get 100 GOLD");
  const [wasmUrl, ...others] = await expectMinting(url);
  expect(others).toEqual([]);
  expect((await (await fetch(wasmUrl)).arrayBuffer()).byteLength).toBeLessThan(SMALL);
});

test("the package installs and runs from a git URL", async () => {
  const app = scratch();
  writeFileSync(join(app, "package.json"), '{ "type": "module" }');
  const sdk = LINE === "0.13" ? `${SDK}@${LINES[LINE].version}` : SDK_TARBALL;
  await run(app, "npm", "install", "--prefer-offline", `git+file://${resolve(".")}`, sdk);
  const script = `
    import { seedSandbox } from "miden-hooks/testing";
    import { formatAssetAmount } from "miden-hooks";
    const { walletIds } = await seedSandbox({ balances: [0] });
    console.log(formatAssetAmount(150n, 2), walletIds[0]);`;
  expect(await run(app, "node", "--input-type=module", "-e", script)).toMatch(/^1\.5 0x[0-9a-f]{30}$/m);
});

test("npm start serves the wallet story from the source, on a host that can have passkeys", async () => {
  const port = await freePort();
  await serve(
    ".",
    `http://localhost:${port}`,
    "npm",
    "start",
    "--",
    "--ci",
    "--no-version-updates",
    "--port",
    port,
  );
  const { page } = await newPage();
  await Promise.all([
    page.waitForRequest(/\/src\/react\/hooks\/useSend\.ts/),
    page.goto(`http://127.0.0.1:${port}`, { waitUntil: "commit" }),
  ]);
  expect(new URL(page.url()).hostname).toBe("localhost");
  const story = page.frameLocator("#storybook-preview-iframe");
  await story.getByRole("button", { name: "Create faucet" }).click();
  await story.getByText("GOLD minted").waitFor();
  await page.screenshot({ path: "screenshots/storybook.png" });
  expect(await page.getByRole("button", { name: /Sandbox/ }).count()).toBe(1);
});
