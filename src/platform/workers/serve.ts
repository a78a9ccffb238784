import { messageOf, MidenError } from "../../values/errors";
import type { Ask, FromWorker, NodeReports, OperationTable, ToWorker } from "./messages";

/** A worker's side of `WorkerHost`. `start` gives its operations. */
export function serve<Target>(
  start: (target: Target, reports: NodeReports) => Promise<OperationTable>,
): void {
  const post = (message: FromWorker): void => self.postMessage(message);
  const questions = new Map<number, (answer: { failed: boolean; value?: unknown }) => void>();
  let operations: Promise<OperationTable>;

  async function run({ id, name, argument }: ToWorker & { type: "run" }): Promise<void> {
    const ask: Ask = (...question) =>
      new Promise((resolve, reject) => {
        questions.set(id, ({ failed, value }) =>
          failed ? reject(new Error("The signer gave no answer.")) : resolve(value),
        );
        post({ type: "ask", id, question });
      });
    try {
      post({ type: "done", id, value: await (await operations)[name]!(argument as never, ask as never) });
    } catch (error) {
      const details = error instanceof MidenError ? { ...error } : undefined;
      post({ type: "failed", id, message: messageOf(error), details });
    } finally {
      questions.delete(id);
    }
  }

  self.addEventListener("message", ({ data }: MessageEvent<ToWorker>) => {
    if (data.type === "run") return void run(data);
    if (data.type === "answer") return questions.get(data.id)?.(data);
    operations = start(data.target as Target, {
      onProgress: (progress) => post({ type: "progress", progress }),
      onWaiting: (isWaiting) => post({ type: "waiting", isWaiting }),
    });
    operations.then(
      () => post({ type: "started" }),
      (error) => post({ type: "crashed", message: messageOf(error) }),
    );
  });
  // A panic inside an async WASM call leaves that call pending for ever. It surfaces only here.
  self.addEventListener("unhandledrejection", ({ reason }) => {
    if (reason instanceof WebAssembly.RuntimeError) post({ type: "crashed", message: reason.message });
  });
}
