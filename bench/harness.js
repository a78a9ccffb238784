import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { chromium } from "playwright-core";
import { build } from "vite";
import { miden } from "../dist/vite.js";
import { sdkAliases } from "../scripts/choice.js";
import { launchOptions } from "../test/browser/support/chromium.js";
import { serveFolder } from "../test/browser/support/serve.js";

const BYTES_PER_MS = 50e6 / 8 / 1000;
const CHUNK = 64 * 1024;
const scratch = mkdtempSync(join(tmpdir(), "miden-bench-"));
process.once("exit", () => rmSync(scratch, { recursive: true, force: true }));

export const newProfile = () => mkdtempSync(join(scratch, "profile-"));
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Keeps a handle on each WASM memory that a page or worker creates. */
const MEMORY_PROBE = `{const real=WebAssembly.instantiateStreaming;WebAssembly.instantiateStreaming=async(...args)=>{const made=await real(...args);self.wasmMemory=made.instance.exports.memory;return made}}`;

/** Builds the app for production, and serves it. */
export async function serveApp(library, headers) {
  const outDir = mkdtempSync(join(scratch, "app-"));
  const isOurs = library === "miden-hooks";
  await build({
    root: "bench/app",
    configFile: false,
    logLevel: "error",
    plugins: isOurs ? [miden()] : [],
    resolve: {
      alias: [
        { find: "bench-library", replacement: isOurs ? resolve("dist/index.js") : library },
        ...sdkAliases(),
      ],
    },
    worker: { format: "es" },
    build: { outDir, emptyOutDir: true, target: "es2022" },
  });
  return serveGzipped(outDir, headers);
}

/** Over one 50 Mbit/s link that pages and workers share. */
export async function serveGzipped(outDir, headers) {
  const paths = readdirSync(outDir, { recursive: true })
    .map((name) => join(outDir, name))
    .filter((path) => statSync(path).isFile());
  const contents = (path) =>
    /[/\\]worker-.*\.js$/.test(path) ? MEMORY_PROBE + readFileSync(path, "utf8") : readFileSync(path);
  const gzipped = new Map(paths.map((path) => [path, gzipSync(contents(path))]));
  const link = { sent: 0, freeAt: 0 };
  const send = async (response, path) => {
    const body = gzipped.get(path);
    response.writeHead(200, { "content-encoding": "gzip", "content-length": body.length });
    for (let at = 0; at < body.length && !response.destroyed; at += CHUNK) {
      const chunk = body.subarray(at, at + CHUNK);
      // A timer that fires late must not slow the link, so it may run a little behind the clock.
      link.freeAt = Math.max(link.freeAt, performance.now() - 5) + chunk.length / BYTES_PER_MS;
      await sleep(Math.max(0, link.freeAt - performance.now()));
      link.sent += chunk.length;
      response.write(chunk);
    }
    response.end();
  };
  return { ...(await serveFolder(outDir, send, headers)), link };
}

/** Starts a browser on a profile, and opens the app in it. */
export async function visit(site, profile, config) {
  const context = await chromium.launchPersistentContext(profile, launchOptions());
  const page = await context.newPage();
  page.setDefaultTimeout(300_000);
  await page.addInitScript(MEMORY_PROBE);
  // Lets the browser finish its own start-up.
  await sleep(1500);
  const sentBefore = site.link.sent;
  await page.goto(`${site.url}/?config=${encodeURIComponent(JSON.stringify(config))}`, {
    waitUntil: "commit",
  });
  await page.waitForFunction(() => window.bench?.marks.ready && window.bench.marks.synced, null, {
    polling: 50,
  });
  const bytes = site.link.sent - sentBefore;
  const devtools = await context.newCDPSession(page);
  await devtools.send("Performance.enable");
  return {
    page,
    devtools,
    bytes,
    close: () => context.close(),
    /** Runs a function of `(bench, argument)` in the page. */
    run: (script, argument) =>
      page.evaluate(
        ([source, value]) => (0, eval)(`(${source})`)(window.bench, value),
        [String(script), argument],
      ),
    async mainThreadMs() {
      const { metrics } = await devtools.send("Performance.getMetrics");
      return metrics.find(({ name }) => name === "TaskDuration").value * 1000;
    },
    /** Waits until the main thread has had nothing to do for half a second. */
    async settle() {
      for (let before = -Infinity, now; (now = await this.mainThreadMs()) - before > 15; before = now)
        await sleep(500);
    },
  };
}

export async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** A wallet that pays both libraries in the same way, with public notes. */
export async function openBank(site, config) {
  const bank = await visit(site, newProfile(), config);
  const assetId = await bank.run(async (bench) => {
    const faucet = await bench.createFaucet({
      tokenSymbol: "GOLD",
      maxSupply: 10n ** 9n,
      storageMode: "public",
      authScheme: 1,
    });
    const wallet = await bench.createWallet({ authScheme: 1 });
    bench.from = wallet.id().toString();
    await bench.mint.mint({ faucetId: faucet, targetAccountId: wallet, amount: 10n ** 6n });
    await bench.consume.consume({
      accountId: wallet,
      notes: await bench.waitForConsumableNotes({ accountId: wallet }),
    });
    return faucet.id().toString();
  });
  const pay = (to, count = 1) =>
    bank.run(
      async (bench, { to, count, assetId }) => {
        const recipients = Array(count).fill({
          to: bench.library.toBech32AccountId(to, "mcst"),
          amount: 100n,
        });
        return (await bench.multiSend.sendMany({ from: bench.from, assetId, recipients, noteType: "public" }))
          .txId;
      },
      { to, count, assetId },
    );
  return { ...bank, assetId, pay, address: await bank.run((bench) => bench.from) };
}

export const newWallet = (tab, authScheme) =>
  tab.run(
    async (bench, authScheme) => (await bench.createWallet({ authScheme })).id().toString(),
    authScheme,
  );

export function printTable(header, rows) {
  if (rows.length === 0) return;
  console.log(
    ["", header, header.map(() => "---"), ...rows, ""]
      .map((cells) => cells && `| ${cells.join(" | ")} |`)
      .join("\n"),
  );
}
