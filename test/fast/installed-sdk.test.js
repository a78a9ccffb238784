import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { findSdk } from "../../src/bundling/wasm";
import { SDK } from "../../src/drivers/package";

const refusal = (version) => ({
  code: "VERSION_MISMATCH",
  message: expect.stringMatching(`${version}.*0.17.8 or 0.13.3`),
});

test.each(["0.13.4", "0.17.9", "0.18.0"])("a bundler's plugin refuses SDK %s by name", (version) => {
  const app = mkdtempSync(join(tmpdir(), "miden-app-"));
  onTestFinished(() => rmSync(app, { recursive: true }));
  const folder = join(app, "node_modules", SDK);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "package.json"), JSON.stringify({ version }));
  writeFileSync(join(folder, "index.js"), "");
  expect(() => findSdk(app)).toThrow(expect.objectContaining(refusal(version)));
});

test("no driver loads for a declared version that has none", async () => {
  vi.stubEnv("MIDEN_SDK_VERSION", "0.18.0");
  onTestFinished(() => void vi.unstubAllEnvs());
  const { loadDriver } = await import("../../src/drivers");
  await expect(loadDriver()).rejects.toMatchObject(refusal("0.18.0"));
});
