import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { build } from "vite";
import { LINE, sdkAliases } from "../../../scripts/choice.js";
import { buildProver } from "../../../scripts/prover.js";
import { ISOLATED, serveFolder } from "./serve";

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
  if (LINE === "0.17" && project.name !== "sandbox") project.provide("proverTarball", await buildProver());
  await buildInto(outDir);
  const sites = {
    appUrl: await serveFolder(outDir),
    isolatedUrl: await serveFolder(outDir, undefined, ISOLATED),
  };
  for (const [name, { url }] of Object.entries(sites)) project.provide(name, url);
  return () => {
    for (const site of Object.values(sites)) site.close();
    rmSync(outDir, { recursive: true });
  };
}
