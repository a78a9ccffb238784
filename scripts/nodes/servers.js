import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { openSync, readFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { basename, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

// Without this the programs try to export traces.
const ENV = { ...process.env, OTEL_TRACES_SAMPLER: "always_off", NO_COLOR: "1" };

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

function isListening(port) {
  const socket = connect(port, "127.0.0.1");
  return once(socket, "connect")
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

/** Starts a server, and resolves to a function that stops it. */
export async function serve(program, args, port, folder) {
  const name = basename(program);
  if (await isListening(port)) throw new Error(`Port ${port} is in use, so ${name} cannot start.`);
  const logPath = join(folder, `${name}.log`);
  const log = openSync(logPath, "a");
  const child = spawn(program, args, { cwd: folder, env: ENV, stdio: ["ignore", log, log] });
  const exited = once(child, "exit");
  const kill = () => child.kill("SIGKILL");
  process.once("exit", kill);
  for (let attempt = 0; !(await isListening(port)); attempt++) {
    if (child.exitCode !== null || attempt > 600)
      throw new Error(`${name} did not start:\n${readFileSync(logPath, "utf8")}`);
    await sleep(50);
  }
  return async () => {
    process.off("exit", kill);
    kill();
    await exited;
  };
}

/** Runs a step of setting a chain up, and gives what it printed. */
export function setUp(program, args, folder) {
  const { status, stdout, stderr } = spawnSync(program, args, { cwd: folder, env: ENV, encoding: "utf8" });
  if (status !== 0) throw new Error(`The chain did not bootstrap:\n${stderr}`);
  return stdout;
}
