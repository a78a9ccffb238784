import { defineConfig } from "tsup";

const entry = {
  index: "src/index.ts",
  core: "src/core/index.ts",
  vite: "src/vite/index.ts",
  testing: "src/testing/index.tsx",
};

export default defineConfig((options) => ({
  // The worker must lie beside the chunks, which name it as "./worker.js".
  entry: { ...entry, worker: "src/sdk/engine/worker.ts" },
  format: "esm",
  target: "es2022",
  clean: true,
  removeNodeProtocol: false,
  dts: options.dts !== false && { entry },
}));
