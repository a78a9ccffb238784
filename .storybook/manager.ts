import { addons } from "storybook/manager-api";

addons.setConfig({ showPanel: false });

// Storybook prints and opens this address, where a browser makes no passkeys.
if (location.hostname === "127.0.0.1") location.replace(location.href.replace("127.0.0.1", "localhost"));
