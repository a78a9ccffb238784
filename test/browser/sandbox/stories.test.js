/** Runs every story's play function in Chromium, and leaves a picture of each in `screenshots/`. */
import axe from "axe-core";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { LINE } from "../../../scripts/choice";
import { setUpStorybook } from "../support/storybook";

const STORIES = [
  "contracts--counter",
  "contracts--playground",
  "game--coin-flip",
  "game--tic-tac-toe",
  "market--market",
  "payments--connect-a-wallet",
  "payments--pay-by-link",
  "payments--shop",
  "safety--backup-and-restore",
  "safety--lock-screen",
  "safety--note-handover",
  "safety--recovery",
  "sync--sync-control",
  "wallet--wallet",
];
const { folder, profile } = setUpStorybook();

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
  const { page } = await (await profile()).open(id, "walkthrough:on");
  if (id === "game--tic-tac-toe") {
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
  expect(await outcome.jsonValue()).toBe("success");
  await page.setViewportSize({ width: 360, height: 640 });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  await page.getByText("Show the code").click();
  await page.locator(".source pre").first().waitFor();
  expect(await page.locator(".source").textContent()).toContain('from "miden-hooks"');
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run());
  expect(
    violations.flatMap(({ id, nodes }) =>
      nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`),
    ),
  ).toEqual([]);
});
