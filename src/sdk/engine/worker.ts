import { messageOf, MidenError } from "../../values/errors";
import { Connection, type Keystore, type Target } from "../connection";
import { manageNodeCalls } from "../internals/node-calls";
import { loadSdk } from "../load";
import { createOperations, type Operations } from "./operations";
import type { FromWorker, Operation, ToWorker } from "./protocol";

const post = (message: FromWorker): void => self.postMessage(message);
const questions = new Map<number, (answer: { failed: boolean; value?: unknown }) => void>();
let operations: Promise<Operations>;

async function start(target: Target): Promise<Operations> {
  manageNodeCalls((progress) => post({ type: "progress", progress }));
  const { TransactionProver } = await loadSdk();
  // A thread's first client spends 200 ms decoding the VM's libraries. This does it while the page opens the store.
  TransactionProver.newLocalProver().free();
  post({ type: "started" });
  return createOperations(new Connection(target));
}

async function run({ id, name, argument }: ToWorker & { type: "run" }): Promise<void> {
  const keystore: Keystore = (...question) =>
    new Promise((resolve, reject) => {
      questions.set(id, ({ failed, value }) =>
        failed ? reject(new Error("The signer gave no answer.")) : resolve(value),
      );
      post({ type: "ask", id, question });
    });
  try {
    post({ type: "done", id, value: await ((await operations)[name] as Operation)(argument, keystore) });
  } catch (error) {
    const { code, field } = error instanceof MidenError ? error : ({} as Partial<MidenError>);
    post({ type: "failed", id, message: messageOf(error), code, field });
  } finally {
    questions.delete(id);
  }
}

self.addEventListener("message", ({ data }: MessageEvent<ToWorker>) => {
  if (data.type === "run") void run(data);
  else if (data.type === "answer") questions.get(data.id)?.(data);
  else
    (operations = start(data.target)).catch((error) => post({ type: "crashed", message: messageOf(error) }));
});

// A panic inside an async SDK call leaves that call pending for ever. It surfaces only here.
self.addEventListener("unhandledrejection", ({ reason }) => {
  if (reason instanceof WebAssembly.RuntimeError) post({ type: "crashed", message: reason.message });
});
