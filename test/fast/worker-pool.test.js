import { afterEach, expect, test, vi } from "vitest";
import { WorkerHost } from "../../src/platform/workers/host";
import { WorkerPool } from "../../src/platform/workers/pool";

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

/** Only the pool's bookkeeping is tested here. The browser suites run it with real workers and proofs. */
test.each([
  [1, 2],
  [2, 2],
  [8, 7],
])("with %i cores, at most %i workers start, on demand, and idle ones are released", async (cores, limit) => {
  const workers = new Set();
  vi.useFakeTimers();
  vi.stubGlobal("navigator", { hardwareConcurrency: cores });
  vi.stubGlobal("location", new URL("http://localhost"));
  vi.stubGlobal(
    "Worker",
    class {
      constructor() {
        workers.add(this);
      }
      postMessage({ type, id }) {
        setTimeout(
          () => this.onmessage({ data: type === "run" ? { type: "done", id } : { type: "started" } }),
          100,
        );
      }
      terminate() {
        workers.delete(this);
      }
    },
  );
  const pool = new WorkerPool(() => new WorkerHost({ create: () => new Worker("worker.js") }));
  expect(workers.size).toBe(0);
  const proofs = Promise.all(
    Array.from({ length: 10 }, () => pool.run((host) => host.run("prove"), new AbortController().signal)),
  );
  await vi.advanceTimersByTimeAsync(1000);
  await proofs;
  expect(workers.size).toBe(limit);
  await vi.advanceTimersByTimeAsync(30_000);
  expect(workers.size).toBe(0);
});
