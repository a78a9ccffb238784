import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { inject } from "vitest";
import { launchOptions } from "./chromium";
import { listen } from "./serve";

/** Loopback needs no proxy, and all else goes to one that is not there. */
const FIREFOX_PREFERENCES = {
  "network.proxy.type": 1,
  "network.proxy.http": "127.0.0.1",
  "network.proxy.http_port": 1,
  "network.proxy.ssl": "127.0.0.1",
  "network.proxy.ssl_port": 1,
  "network.proxy.failover_direct": false,
  "network.proxy.allow_bypass": false,
  "network.dns.disabled": true,
};

const COMMANDS = {
  Chromium(home) {
    const { executablePath, args } = launchOptions();
    const quiet = ["--no-first-run", "--disable-background-networking", "--disable-component-update"];
    // Without a debugging port, a headless browser ends once its page has loaded.
    const headless = ["--headless", "--no-sandbox", "--remote-debugging-port=0"];
    return [executablePath, ...args, ...quiet, ...headless, `--user-data-dir=${home}`];
  },
  Firefox(home) {
    const lines = Object.entries(FIREFOX_PREFERENCES).map(
      (pair) => `user_pref(${JSON.stringify(pair).slice(1, -1)});`,
    );
    writeFileSync(join(home, "user.js"), lines.join("\n"));
    return ["firefox-esr", "--headless", "--no-remote", "--profile", home];
  },
  WebKit() {
    const browser = readdirSync("/usr/lib")
      .map((folder) => `/usr/lib/${folder}/webkit2gtk-4.1/MiniBrowser`)
      .find(existsSync);
    if (!browser) throw new Error("Install webkit2gtk-driver and xvfb.");
    return ["xvfb-run", "--auto-servernum", browser];
  },
  // As Safari has it, where a page is isolated.
  "WebKit with shared memory": () => ["env", "JSC_useSharedArrayBuffer=1", ...COMMANDS.WebKit()],
};

/** Opens `url` in a new profile of a browser, with no driver. `exited` gives its exit code. */
export function launch(browser, url) {
  const home = mkdtempSync(join(tmpdir(), "miden-browser-"));
  const [command, ...args] = COMMANDS[browser](home);
  const child = spawn(command, [...args, url], {
    env: { PATH: process.env.PATH, HOME: home, WEBKIT_DISABLE_COMPOSITING_MODE: "1", NO_AT_BRIDGE: "1" },
    detached: true,
    stdio: "ignore",
  });
  const exited = once(child, "exit").then(([code]) => code);
  async function close() {
    if (child.pid && child.exitCode === null) process.kill(-child.pid);
    await exited;
    rmSync(home, { recursive: true, force: true, maxRetries: 10 });
  }
  return { exited, close };
}

/** Opens `app/unattended.jsx`, or a page like it, in a new profile, and gives what the page reports. */
export async function runUnattended(browser, config, signal, url = `${inject("appUrl")}/unattended.html`) {
  let settle;
  const reported = new Promise((resolve) => (settle = resolve));
  const server = await listen((request, response) =>
    json(request)
      .then(settle)
      .then(() => response.writeHead(200, { "cross-origin-resource-policy": "cross-origin" }).end()),
  );
  const setup = encodeURIComponent(JSON.stringify({ config, reportTo: server.url }));
  const { exited, close } = launch(browser, `${url}?setup=${setup}`);
  try {
    return await Promise.race([
      reported,
      exited.then((code) => ({ error: `${browser} ended with ${code}.` })),
      once(signal, "abort"),
    ]);
  } finally {
    await close();
    server.close();
  }
}
