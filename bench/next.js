import { execFile } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { newProfile, serveGzipped, visit } from "./harness.js";

const run = (cwd, ...args) =>
  promisify(execFile)(args[0], args.slice(1), {
    cwd,
    env: { ...process.env, NEXT_TELEMETRY_DISABLED: "1" },
    maxBuffer: 2 ** 26,
  });

/** The other library imports the SDK statically, so neither app renders on the server. */
const FILES = {
  "app/layout.jsx": "export default ({ children }) => <html><body>{children}</body></html>;",
  "app/page.jsx": `"use client";
import { useEffect } from "react";
export default function Page() {
  useEffect(() => void import("./main"), []);
  return <div id="root" />;
}`,
};

/** The benchmark's app as a static Next.js export, for theirs and then ours. */
export async function nextBytes(config) {
  const app = newProfile();
  mkdirSync(join(app, "app"));
  cpSync("test/package/apps/next/package.json", join(app, "package.json"));
  for (const [name, code] of Object.entries(FILES)) writeFileSync(join(app, name), code);
  const [{ filename }] = JSON.parse(
    (await run(".", "npm", "pack", "--json", "--ignore-scripts", "--pack-destination", app)).stdout,
  );
  await run(app, "npm", "install", "--prefer-offline", `./${filename}`, "@miden-sdk/react@0.13.3");

  const bytes = [];
  for (const [library, wrap] of [
    ["@miden-sdk/react", ""],
    ["miden-hooks", "withMiden"],
  ]) {
    writeFileSync(
      join(app, "app/main.jsx"),
      readFileSync("bench/app/main.jsx", "utf8").replace('"bench-library"', `"${library}"`),
    );
    writeFileSync(
      join(app, "next.config.mjs"),
      `import { withMiden } from "miden-hooks/next";\nexport default ${wrap}({ output: "export" });`,
    );
    await run(app, "npx", "next", "build");
    const site = await serveGzipped(join(app, "out"));
    const tab = await visit(site, newProfile(), config);
    bytes.push(tab.bytes);
    await tab.close();
    site.close();
  }
  return bytes;
}
