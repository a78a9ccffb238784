import { basename } from "node:path";

type Output = { type: "chunk"; code: string } | { type: "asset"; source: string | Uint8Array };

/**
 * Vite emits a worker and its WASM as soon as it has seen them, even if all code that uses them is shaken out.
 * This removes them from a bundle in which no chunk leads to them.
 */
export function pruneUnused(bundle: Record<string, Output>, wasmName: string): void {
  const names = Object.keys(bundle);
  const leadingToWasm = new Set(names.filter((name) => basename(name) === wasmName));
  for (const target of leadingToWasm) {
    for (const [name, file] of Object.entries(bundle)) {
      const text =
        file.type === "chunk" ? file.code : name.endsWith(".js") ? Buffer.from(file.source).toString() : "";
      if (!text.includes(basename(target))) continue;
      if (file.type === "chunk") return;
      leadingToWasm.add(name);
    }
  }
  for (const name of leadingToWasm) delete bundle[name];
}
