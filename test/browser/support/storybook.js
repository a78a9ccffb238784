import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { chromium } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect, vi } from "vitest";
import { CACHE, LINE } from "../../../scripts/choice";
import { startChain } from "../../../scripts/local-node";
import { launchOptions } from "./chromium";
import { serveFolder } from "./serve";

/** On a 0.17 node a story proves in the browser, which on a busy machine takes minutes. */
const PATIENCE_MS = process.env.CHAIN === "sandbox" ? 120_000 : 480_000;

/** A story in a tab, as its user has it: cards by their titles, and what is in them by its words. */
class Screen {
  constructor(page) {
    this.page = page;
  }

  card(title) {
    return title ? this.page.getByRole("region", { name: title, exact: true }) : this.page;
  }

  button(name, card) {
    return this.card(card).getByRole("button", { name, exact: true }).first();
  }

  field(label, card) {
    return this.card(card).getByLabel(label, { exact: true });
  }

  click(name, card) {
    return this.button(name, card).click();
  }

  sees(text, card) {
    return this.card(card).getByText(text).filter({ visible: true }).first().waitFor();
  }

  reads(label, text, card) {
    const check = async () => expect(await this.field(label, card).textContent()).toBe(text);
    return vi.waitFor(check, { timeout: PATIENCE_MS, interval: 100 });
  }

  async copied(name, card) {
    await this.click(name, card);
    await this.sees("Copied.", card);
    return this.page.evaluate(() => navigator.clipboard.readText());
  }
}

/** Builds Storybook for one test file. With `onNode`, its "Local node" is a chain of that file's own. */
export function setUpStorybook({ onNode, isPublic } = {}) {
  const folder = mkdtempSync(join(tmpdir(), "miden-stories-"));
  const uncaught = [];
  let browser, site, chain;
  const send = (response, path) =>
    response.end(
      chain && path.endsWith(".js")
        ? readFileSync(path, "utf8")
            .replaceAll("http://127.0.0.1:57291", chain.rpcUrl)
            .replaceAll("http://127.0.0.1:57292", chain.noteTransportUrl)
            .replaceAll("http://127.0.0.1:57293", chain.proverUrl)
        : readFileSync(path),
    );

  beforeAll(async () => {
    const { PATH, HOME } = process.env;
    const env = { PATH, HOME, CI: "true", MIDEN_SDK: LINE, MIDEN_HOOKS_CACHE: CACHE };
    await promisify(execFile)("npx", ["storybook", "build", "--quiet", "--disable-telemetry", "-o", folder], {
      env,
    });
    if (onNode) chain = await startChain({ isPublic });
    [browser, site] = [await chromium.launch(launchOptions()), await serveFolder(folder, send)];
  }, 600_000);
  afterEach(async () => {
    for (const context of browser.contexts()) await context.close();
    expect(uncaught.splice(0).join("\n")).toBe("");
  });
  afterAll(async () => {
    await browser?.close();
    site?.close();
    await chain?.stop();
    rmSync(folder, { recursive: true });
  });

  return {
    folder,
    chain: () => chain,
    /** A browser profile. Its `open` takes a story's id or a link, and gives a new tab. */
    async profile(options) {
      const context = await browser.newContext({
        viewport: { width: 1100, height: 640 },
        permissions: ["clipboard-read", "clipboard-write"],
        ...options,
      });
      context.setDefaultTimeout(PATIENCE_MS);
      context.on("weberror", (failure) => uncaught.push(failure.error().stack));
      return {
        context,
        async open(story, globals = onNode ? "chain:local" : "") {
          const page = await context.newPage();
          await page.goto(
            story.startsWith("http") ? story : `${site.url}/iframe.html?id=${story}&globals=${globals}`,
          );
          return new Screen(page);
        },
      };
    },
  };
}
