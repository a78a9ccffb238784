/** Runs a command on the SDK line that `--sdk` names among its arguments. */
import { spawnSync } from "node:child_process";
import { hasSdk, LINE, SDK_VERSIONS } from "./choice.js";

const words = process.argv.slice(2).flatMap((word) => (word.startsWith("--sdk=") ? word.split("=") : word));
const at = words.indexOf("--sdk");
const line = at < 0 ? LINE : words.splice(at, 2)[1];

function refuse(message) {
  console.error(message);
  process.exit(1);
}

if (!SDK_VERSIONS[line]) refuse(`--sdk takes ${Object.keys(SDK_VERSIONS).join(" or ")}, not ${line}.`);
if (line === "0.17" && !hasSdk()) refuse("SDK 0.17 is not in the cache. Run: npm run sdk");

const [command, ...args] = words.map((word) => word.replace("{sdk}", line));
const env = { ...process.env, MIDEN_SDK: line, MIDEN_SDK_VERSION: SDK_VERSIONS[line] };
// Ctrl-C reaches the command too, which may have something to clean up.
process.on("SIGINT", () => {});
process.exit(
  spawnSync(command, args, { env, stdio: "inherit", shell: process.platform === "win32" }).status ?? 1,
);
