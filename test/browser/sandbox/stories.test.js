/** Runs every story's play function in Chromium, and leaves a picture of each in `screenshots/`. */
import axe from "axe-core";
import { execFile } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { CACHE, LINE } from "../../../scripts/choice";
import { launchOptions } from "../support/chromium";
import { serveFolder } from "../support/serve";

const STORIES = [
  "contracts--counter",
  "contracts--playground",
  "game--tic-tac-toe",
  "payments--connect-a-wallet",
  "payments--pay-by-link",
  "safety--backup-and-restore",
  "safety--lock-screen",
  "safety--note-handover",
  "sync--sync-control",
  "wallet--wallet",
];
const folder = mkdtempSync(join(tmpdir(), "miden-stories-"));
let browser, site;

beforeAll(async () => {
  const env = {
    PATH: process.env.PATH,
    HOME: process.env.HOME,
    CI: "true",
    MIDEN_SDK: LINE,
    MIDEN_HOOKS_CACHE: CACHE,
  };
  await promisify(execFile)("npx", ["storybook", "build", "--quiet", "--disable-telemetry", "-o", folder], {
    env,
  });
  [browser, site] = [await chromium.launch(launchOptions()), await serveFolder(folder)];
});

afterAll(async () => {
  await browser?.close();
  site?.close();
  rmSync(folder, { recursive: true });
});

test("the list is complete, and the build has the WASM once", () => {
  const { entries } = JSON.parse(readFileSync(join(folder, "index.json"), "utf8"));
  expect(
    Object.values(entries)
      .filter(({ tags }) => tags.includes("play-fn"))
      .map(({ id }) => id)
      .sort(),
  ).toEqual(STORIES);
  expect(Object.keys(entries)).toHaveLength(STORIES.length);
  expect(readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".wasm"))).toHaveLength(1);
});

test.each(STORIES)("%s", async (id) => {
  const page = await browser.newPage({ viewport: { width: 1100, height: 640 } });
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  await page.goto(`${site.url}/iframe.html?id=${id}&globals=walkthrough:on`);
  if (id.startsWith("game")) {
    await page.getByLabel("Cell 2: O").waitFor({ timeout: 200_000 });
    // Without proofs, a move is too quick to be caught in the middle.
    if (LINE === "0.13") await page.getByLabel("Stage: proving").first().waitFor();
    await page.screenshot({ path: `screenshots/${id}-move.png`, fullPage: true });
    await page.reload();
  }
  const outcome = await page.waitForFunction(
    () => {
      const last = (event) => window.__STORYBOOK_ADDONS_CHANNEL__?.last(event)?.[0];
      return last("playFunctionThrewException")?.message.slice(0, 300) ?? last("storyFinished")?.status;
    },
    null,
    { timeout: 250_000, polling: 250 },
  );
  await page.screenshot({ path: `screenshots/${id}.png`, fullPage: true });
  expect([await outcome.jsonValue(), errors]).toEqual(["success", []]);
  await page.getByText("Show the code").click();
  expect(await page.locator(".source pre").first().textContent()).toContain('from "miden-hooks"');
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run());
  expect(
    violations.flatMap(({ id, nodes }) =>
      nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`),
    ),
  ).toEqual([]);
  await page.close();
});
