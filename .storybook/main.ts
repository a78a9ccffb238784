import { fileURLToPath } from "node:url";
import { mergeConfig } from "vite";
import type { StorybookConfig } from "@storybook/react-vite";
// `npm start` builds the plugin first.
import { miden } from "../dist/vite.js";

const source = fileURLToPath(new URL("../src/index.ts", import.meta.url));

const config: StorybookConfig = {
  framework: "@storybook/react-vite",
  stories: ["../stories/*.stories.tsx"],
  core: { disableTelemetry: true, disableWhatsNewNotifications: true },
  features: { sidebarOnboardingChecklist: false },
  typescript: { reactDocgen: false },
  // The dev server reads the source, so that a change shows at once. A build uses the built package, as an app does.
  viteFinal: (vite, { configType }) =>
    mergeConfig(vite, {
      plugins: [miden()],
      resolve: {
        alias: configType === "DEVELOPMENT" ? [{ find: /^miden-hooks$/, replacement: source }] : [],
      },
    }),
};

export default config;
