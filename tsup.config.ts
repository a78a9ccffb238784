import { defineConfig } from "tsup";

const entry = {
  index: "src/index.ts",
  core: "src/core/index.ts",
  vite: "src/vite/index.ts",
  next: "src/next/index.ts",
  testing: "src/testing/index.tsx",
};

export default defineConfig((options) => [
  {
    // The worker must lie beside the chunks, which name it as "./worker.js".
    // The last three are where chunks are cut: an app's bundler keeps a chunk's code together, whatever it loads lazily.
    entry: {
      ...entry,
      worker: "src/drivers/common/engine/worker.ts",
      amounts: "src/values/amounts.ts",
      provider: "src/react/MidenProvider.tsx",
      send: "src/react/hooks/useSend.ts",
    },
    format: "esm",
    target: "es2022",
    // A build without types, as for Storybook, leaves the last ones in place.
    clean: options.dts !== false && ["!*.cjs"],
    removeNodeProtocol: false,
    dts: options.dts !== false && { entry },
  },
  // Bundlers load a loader with `require`.
  {
    entry: { "next-loader": "src/next/loader.ts" },
    format: "cjs",
    target: "es2022",
    removeNodeProtocol: false,
  },
]);
