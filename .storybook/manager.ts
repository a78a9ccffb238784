import { addons } from "storybook/manager-api";
import { create } from "storybook/theming";

// On the site, the manual lies one folder up.
const isOnSite = location.pathname.includes("/storybook/");
const manual = { brandTitle: "miden-hooks manual", brandUrl: "../stories.html", brandTarget: "_self" };

addons.setConfig({ showPanel: false, ...(isOnSite && { theme: create({ base: "light", ...manual }) }) });

// Storybook prints and opens this address, where a browser makes no passkeys.
if (location.hostname === "127.0.0.1") location.replace(location.href.replace("127.0.0.1", "localhost"));
