import { defineConfig } from "tsup";

const entry = {
  index: "src/index.ts",
  core: "src/core/index.ts",
  vite: "src/vite/index.ts",
  testing: "src/testing/index.tsx",
};

export default defineConfig((options) => ({
  // The worker must lie beside the chunks, which name it as "./worker.js".
  // The amounts get a chunk of their own, so that formatting one needs nothing else.
  entry: { ...entry, worker: "src/sdk/engine/worker.ts", amounts: "src/values/amounts.ts" },
  format: "esm",
  target: "es2022",
  // A build without types, as for Storybook, leaves the last ones in place.
  clean: options.dts !== false,
  removeNodeProtocol: false,
  dts: options.dts !== false && { entry },
}));
