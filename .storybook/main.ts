import { fileURLToPath } from "node:url";
import { mergeConfig } from "vite";
import type { StorybookConfig } from "@storybook/react-vite";
// `npm start` builds the plugin first.
import { miden } from "../dist/vite.js";
import { sdkAliases } from "../scripts/choice.js";

const source = (path: string) => fileURLToPath(new URL(`../src/${path}`, import.meta.url));
const fromSource = [
  { find: /^miden-hooks$/, replacement: source("index.ts") },
  { find: "miden-hooks/testing", replacement: source("testing/index.tsx") },
];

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
        alias: [...(configType === "DEVELOPMENT" ? fromSource : []), ...sdkAliases()],
      },
    }),
};

export default config;
