/** Apache's WebDAV on a free loopback port, as the recovery guide sets it up. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { listen } from "./serve.js";

const MODULES = ["mpm_event", "authz_core", "dav", "dav_fs", "headers"];

/** With `isDigested` false it has Apache's own ETags, which are weak for a second after each write. */
export async function startWebDav({ isDigested = true } = {}) {
  const home = mkdtempSync(join(tmpdir(), "miden-webdav-"));
  const folder = join(home, "backups");
  mkdirSync(folder);
  for (const path of [home, folder]) chmodSync(path, 0o777);
  const { url, close } = await listen();
  close();
  const [, guide] = /```apache\n([^]*?)```/.exec(readFileSync("docs/guides/recovery.md", "utf8"));
  const settings = [
    ...MODULES.map((name) => `LoadModule ${name}_module /usr/lib/apache2/modules/mod_${name}.so`),
    `ServerName localhost\nListen ${new URL(url).host}\nDocumentRoot ${home}\nDavLockDB ${home}/locks`,
    `PidFile ${home}/pid\nErrorLog ${home}/errors\nUser nobody\nGroup nogroup`,
    guide
      .replace("/srv/backups", folder)
      .replace("https://app.example", "*")
      .replace("Digest", isDigested ? "Digest" : "MTime Size"),
  ];
  writeFileSync(join(home, "httpd.conf"), settings.join("\n"));
  // On its way out Apache signals its whole process group.
  const server = spawn("/usr/sbin/apache2", ["-d", home, "-f", "httpd.conf", "-DFOREGROUND"], {
    stdio: "inherit",
    detached: true,
  });
  const ended = once(server, "exit");
  const gone = ended.then(() =>
    Promise.reject(new Error("Apache has stopped. Debian has it as apache2-bin.")),
  );
  const stop = () => server.kill();
  process.once("exit", stop);
  while (!(await Promise.race([gone, fetch(`${url}/backups/none`).catch(() => sleep(50))])));
  return {
    url: `${url}/backups`,
    folder,
    /** By name. */
    files: () =>
      new Map(
        readdirSync(folder)
          .filter((name) => !name.startsWith("."))
          .map((name) => [name, readFileSync(join(folder, name))]),
      ),
    async close() {
      stop();
      await ended;
      rmSync(home, { recursive: true, force: true });
    },
  };
}
