import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { build } from "vite";
import { sdkAliases } from "../../../scripts/choice.js";
import { serveFolder } from "./serve";

/** Builds the test app from `dist/`, as an app's production build. */
export async function buildInto(outDir, base, line) {
  const { miden } = await import("../../../dist/vite.js");
  const input = ["index", "unattended"].map((page) => resolve(`test/browser/app/${page}.html`));
  await build({
    root: "test/browser/app",
    base,
    configFile: false,
    logLevel: "error",
    plugins: [miden()],
    resolve: { alias: sdkAliases(line) },
    build: { outDir, emptyOutDir: true, rolldownOptions: { input } },
  });
}

export default async function serveApp(project) {
  const outDir = mkdtempSync(join(tmpdir(), "miden-test-app-"));
  await buildInto(outDir);
  const site = await serveFolder(outDir);
  project.provide("appUrl", site.url);
  return () => {
    site.close();
    rmSync(outDir, { recursive: true });
  };
}
