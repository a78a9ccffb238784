import type { Preview } from "@storybook/react-vite";
import { Source } from "../stories/kit/Source";
import { Stage } from "../stories/kit/Stage";
import "../stories/kit/theme.css";

const choice = (icon: "globe" | "play", items: Record<string, string>) => ({
  toolbar: {
    icon,
    dynamicTitle: true,
    items: Object.entries(items).map(([value, title]) => ({ value, title })),
  },
});

const preview: Preview = {
  parameters: {
    layout: "fullscreen",
    options: {
      storySort: { order: ["Wallet", "Payments", "Market", "Sync", "Game", "Contracts", "Safety"] },
    },
  },
  globalTypes: {
    chain: choice("globe", {
      sandbox: "Sandbox",
      local: "Local node",
      public: "Public profile (Market only)",
    }),
    walkthrough: choice("play", { off: "Play by hand", on: "Walk me through" }),
  },
  initialGlobals: { chain: "sandbox", walkthrough: "off" },
  decorators: [
    (Story, { globals, parameters }) => (
      <Stage
        key={globals.chain}
        chain={globals.chain}
        config={parameters.miden}
        above={parameters.above}
        hasLockScreen={parameters.hasLockScreen}
      >
        <Story />
        <Source paths={parameters.source} />
      </Stage>
    ),
  ],
};

export default preview;
