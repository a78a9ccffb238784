import { WorkerHost } from "../../../platform/workers/host";
import { ignore } from "../../../values/async";
import type { Connection } from "../connection";
import { line } from "../line";
import type { Operations } from "./operations";

export type Engine = WorkerHost<Operations>;

export function createEngine(connection: Connection, isWornOut?: (served: number) => boolean): Engine {
  return new WorkerHost({
    target: { ...connection.target, line: line().protocol.name },
    // Bundlers recognise exactly this expression. In the built package, too, the worker lies beside this code.
    create: () => new Worker(new URL("./worker.js", import.meta.url), { type: "module" }),
    local: async () => (await import("./operations")).createOperations(connection),
    isWornOut,
  });
}

/** Has a worker that is running open the store ahead of its first call. */
export function openClientIn(engine: Engine): void {
  if (engine.isRunning) engine.run("openClient", undefined).catch(ignore);
}
