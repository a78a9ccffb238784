/** The manual, as the package ships it and as a site. */
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { serveFolder } from "../browser/support/serve";
import { PAGES } from "../manual";
import { ENTRIES, exportsOf, newPage, run } from "./support";

const textOf = (page) => readFileSync(page, "utf8");
const proseOf = (page) => textOf(page).replaceAll(/^```[^]*?^```/gm, "");
const linksOf = (page) => [...proseOf(page).matchAll(/\]\((.*?)\)/g)].map(([, link]) => link);
const anchorsOf = (page) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replaceAll(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test("the reference has every export and every error code", async () => {
  const reference = PAGES.filter((page) => page.includes("/api/")).flatMap(anchorsOf);
  for (const entry of ENTRIES) {
    const names = await exportsOf(entry);
    expect(names.filter((name) => !reference.includes(name.toLowerCase()))).toEqual([]);
  }
  const codes = textOf("src/values/errors.ts").match(/(?<=\| ")[A-Z_]+/g);
  expect(codes.length).toBeGreaterThan(40);
  expect(codes.filter((code) => !textOf("docs/reference/errors.md").includes(`\`${code}\``))).toEqual([]);
});

test("every link leads to a file and a heading that the package ships, and every page is in an index", async () => {
  const [{ files }] = JSON.parse(await run(".", "npm", "pack", "--json", "--dry-run", "--ignore-scripts"));
  const shipped = files.map(({ path }) => path);
  const targetsOf = (page) =>
    linksOf(page)
      .filter((link) => !link.startsWith("http"))
      .map((link) => link.split("#"))
      .map(([path, anchor]) => ({ page, path: path ? join(dirname(page), path) : page, anchor }));
  const links = PAGES.flatMap(targetsOf);
  expect(links.length).toBeGreaterThan(500);
  const isBroken = ({ path, anchor }) =>
    !shipped.includes(path) || (anchor && !anchorsOf(path).includes(anchor));
  expect(links.filter(isBroken)).toEqual([]);

  const indexed = PAGES.filter((page) => page.endsWith("README.md"))
    .flatMap(targetsOf)
    .map(({ path }) => path);
  expect(PAGES.filter((page) => !indexed.includes(page))).toEqual(["README.md"]);

  const named = await run(
    ".",
    "git",
    "grep",
    "-ohE",
    "docs/[a-z/-]+\\.md",
    "--",
    "src",
    "scripts",
    "prover",
    "bench",
  );
  expect(
    named
      .trim()
      .split("\n")
      .filter((path) => !existsSync(path)),
  ).toEqual([]);
});

test("one command builds the site, which fits a phone, searches, and leads to every story and back", async () => {
  await run(".", "npm", "run", "site");
  const { entries } = JSON.parse(textOf("site/storybook/index.json"));
  const linked = linksOf("docs/stories.md").flatMap((link) => link.split("/story/")[1] ?? []);
  expect(linked.sort()).toEqual(Object.keys(entries).sort());

  const site = await serveFolder("site");
  onTestFinished(site.close);
  const url = site.url.replace("127.0.0.1", "localhost");
  const { page, complaints } = await newPage();
  await page.setViewportSize({ width: 375, height: 740 });
  for (const path of [
    "start",
    "concepts",
    "guides/assembly",
    "reference/api/useSend",
    "reference/api/types",
  ]) {
    await page.goto(`${url}/${path}.html`);
    expect([path, await page.evaluate(() => document.documentElement.scrollWidth)]).toEqual([path, 375]);
  }

  await page.setViewportSize({ width: 1280, height: 800 });
  await page.goto(`${url}/index.html`, { waitUntil: "networkidle" });
  await page.getByRole("button", { name: "Search" }).click();
  await page.getByRole("searchbox").fill("useAutoConsume");
  await page.getByRole("option").first().click();
  await page.getByRole("heading", { level: 1, name: "useAutoConsume" }).waitFor();

  await page.getByRole("link", { name: "Stories", exact: true }).click();
  await page.getByRole("link", { name: "Wallet", exact: true }).click();
  const story = page.frameLocator("#storybook-preview-iframe");
  await story.getByRole("button", { name: "Create faucet" }).click();
  await story.getByText("GOLD minted").waitFor();
  await page.getByRole("link", { name: "miden-hooks manual" }).click();
  await page.getByRole("heading", { level: 1, name: "Try the stories" }).waitFor();
  expect(complaints).toEqual([]);
});
