import type { StorybookConfig } from "@storybook/react-vite";
// The stories use the built package, as an app does. `npm start` builds it first.
import { miden } from "../dist/vite.js";

const config: StorybookConfig = {
  framework: "@storybook/react-vite",
  stories: ["../stories/*.stories.tsx"],
  core: { disableTelemetry: true, disableWhatsNewNotifications: true },
  features: { sidebarOnboardingChecklist: false },
  typescript: { reactDocgen: false },
  viteFinal: (vite) => ({ ...vite, plugins: [...(vite.plugins ?? []), miden()] }),
};

export default config;
