import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { WASM_URL } from "../../src/drivers/package";
import loader from "../../src/next/loader";

const resourcePath = resolve("node_modules/@miden-sdk/miden-sdk/dist/Cargo-0ed69232.js");
const code = readFileSync(resourcePath, "utf8");

function contextOfApp() {
  const rootContext = mkdtempSync(join(tmpdir(), "miden-loader-"));
  onTestFinished(() => rmSync(rootContext, { recursive: true }));
  return { resourcePath, rootContext, getOptions: () => ({}), addDependency: vi.fn(), emitWarning: vi.fn() };
}

test("with webpack the small WASM is written under the app, since the SDK's folder may be read-only", () => {
  const context = contextOfApp();
  const [, url] = /new URL\("([^"]+\.wasm)"/.exec(loader.call(context, code));
  const path = join(dirname(resourcePath), url);
  expect([path.startsWith(context.rootContext), statSync(path).size < 15e6]).toEqual([true, true]);
});

test("a loader that cannot do its job says so", () => {
  const context = contextOfApp();
  writeFileSync(join(context.rootContext, "node_modules"), "");
  expect(loader.call(context, code) === code).toBe(true);
  expect(context.emitWarning.mock.calls).toMatchObject([
    [{ message: expect.stringContaining("whole WASM") }],
  ]);
  expect(() => loader.call(context, code.replace(WASM_URL, ""))).toThrow(
    /not the one that miden-hooks needs/,
  );
});
