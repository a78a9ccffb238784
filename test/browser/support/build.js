import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "vite";
import { serveFolder } from "./serve";

/** Builds the test app from `dist/`, as an app's production build, and serves it. */
export default async function buildApp(project) {
  const { miden } = await import("../../../dist/vite.js");
  const outDir = mkdtempSync(join(tmpdir(), "miden-test-app-"));
  await build({
    root: "test/browser/app",
    configFile: false,
    logLevel: "error",
    plugins: [miden()],
    build: { outDir, emptyOutDir: true },
  });
  const site = await serveFolder(outDir);
  project.provide("appUrl", site.url);
  return () => {
    site.close();
    rmSync(outDir, { recursive: true });
  };
}
