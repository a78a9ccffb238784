import { existsSync, readFileSync } from "node:fs";
import { extname, join } from "node:path";
import { chromium } from "playwright-core";
import { buildFolder, SDK_FOLDER } from "../../scripts/choice.js";
import { launchOptions } from "../../test/browser/support/chromium.js";
import { ISOLATED, listen } from "../../test/browser/support/serve.js";

/** The SDK's threaded entry: the published one, or else one that is built here. */
export const threadedEntry = () =>
  [SDK_FOLDER, join(buildFolder(), "sdk")]
    .map((sdk) => join(sdk, "dist/mt"))
    .find((path) => existsSync(join(path, "eager.js")));

const TYPES = { ".js": "text/javascript", ".wasm": "application/wasm" };
const MEMORY_PROBE = `WebAssembly.Memory=new Proxy(WebAssembly.Memory,{construct:(Real,args)=>self.proverMemory=new Real(...args)});`;

/** Opens `page.js` in Chromium, cross-origin isolated. Its exports are methods of the result. */
export async function openProvers() {
  const folders = {
    "/bench/": import.meta.dirname,
    "/prover/": "prover/dist",
    "/sdk/st/": join(SDK_FOLDER, "dist/st"),
    "/sdk/mt/": threadedEntry(),
  };
  const site = await listen(({ url }, response) => {
    const prefix = Object.keys(folders).find((each) => url.startsWith(each));
    const path = prefix && join(folders[prefix], url.slice(prefix.length));
    const body = path && existsSync(path) ? readFileSync(path) : "";
    response.writeHead(200, { ...ISOLATED, "content-type": TYPES[extname(url)] ?? "text/html" });
    response.end(url === "/prover/worker.js" ? MEMORY_PROBE + body : body);
  });
  const browser = await chromium.launch(launchOptions());
  const page = await browser.newPage();
  await page.goto(site.url);
  const call = (name, argument) =>
    page.evaluate(
      async ([name, argument]) => (await import("/bench/page.js"))[name](argument),
      [name, argument],
    );
  return {
    execute: (shape) => call("execute", shape),
    proveWithSdk: (entry) => call("proveWithSdk", entry),
    async proveFast(threads) {
      const { ms } = await call("proveFast", threads);
      // A helper never answers, since it never returns from the prover.
      const sizes = page
        .workers()
        .map((worker) =>
          Promise.race([
            worker.evaluate(() => self.proverMemory?.buffer.byteLength).catch(() => 0),
            page.waitForTimeout(500),
          ]),
        );
      return { ms, bytes: Math.max(...(await Promise.all(sizes)).map((size) => size ?? 0)) };
    },
    close: () => browser.close().then(site.close),
  };
}
