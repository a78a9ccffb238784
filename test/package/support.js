import { execFile, spawn } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { onTestFinished, vi } from "vitest";
import { LINE, SDK, SDK_TARBALL } from "../../scripts/choice.js";
import { chromium } from "playwright-core";
import { launchOptions } from "../browser/support/chromium";

/** Without vitest's own variables, which would change how the tools under test behave. */
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) =>
        !/^(VITEST|MIDEN_SDK_VERSION|NODE_ENV$|TEST$|MODE$|DEV$|PROD$|SSR$|BASE_URL$|npm_(package|lifecycle|config_local))/.test(
          name,
        ),
    ),
  ),
  NEXT_TELEMETRY_DISABLED: "1",
};

export const ENTRIES = ["index", "core", "vite", "next", "testing"];
export const exportsOf = async (entry) => Object.keys(await import(resolve(`dist/${entry}.js`))).sort();

export const run = async (...given) => (await outputOf(...given)).stdout;

export async function outputOf(cwd, command, ...args) {
  try {
    return await promisify(execFile)(command, args, { cwd, env, maxBuffer: 2 ** 26 });
  } catch (error) {
    throw new Error(`${command} ${args.join(" ")} failed:\n${error.stdout}${error.stderr}`, { cause: error });
  }
}

/** A folder outside the checkout, with a copy of one of `apps/` in it. */
export function scratch(app) {
  const folder = mkdtempSync(join(tmpdir(), "miden-consumer-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  if (app) copyApp(app, folder);
  return folder;
}

/** The copy depends on the SDK line that is under test. */
export function copyApp(app, folder, filter) {
  cpSync(`test/package/apps/${app}`, folder, { recursive: true, filter });
  const path = join(folder, "package.json");
  const manifest = JSON.parse(readFileSync(path, "utf8"));
  if (LINE === "0.17" && manifest.dependencies?.[SDK]) manifest.dependencies[SDK] = `file:${SDK_TARBALL}`;
  writeFileSync(path, JSON.stringify(manifest));
}

/** Gives the name of the tarball that `npm pack` makes. */
export async function packInto(folder) {
  const [{ filename }] = JSON.parse(
    await run(".", "npm", "pack", "--json", "--ignore-scripts", "--pack-destination", folder),
  );
  return filename;
}

export async function installPacked(folder) {
  await run(folder, "npm", "install", "--prefer-offline", `./${await packInto(folder)}`);
}

export const pnpm = (cwd, ...args) => run(cwd, "npx", "--yes", "--prefer-offline", "pnpm@10", ...args);

/** Starts a server for the rest of the test, and waits until it answers. */
export async function serve(cwd, url, command, ...args) {
  const server = spawn(command, args, { cwd, env, detached: true, stdio: "ignore" });
  onTestFinished(() => void process.kill(-server.pid));
  await vi.waitFor(() => fetch(url), { timeout: 120_000, interval: 200 });
}

/** A browser profile of its own, and the errors that its page reports. */
export async function newPage() {
  const browser = await chromium.launch(launchOptions());
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  page.setDefaultTimeout(60_000);
  const complaints = [];
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on(
    "console",
    (message) =>
      message.type() === "error" &&
      !/favicon/.test(message.location().url) &&
      complaints.push(message.text()),
  );
  return { page, complaints };
}
