/** Faults between the page and its real workers, and in its IndexedDB writes. */
const { postMessage, terminate } = Worker.prototype;
const { put } = IDBObjectStore.prototype;
let armed = null;

export const workers = { proofs: [], syncs: 0, triedFor: [], terminated: 0, faultReached: false };

/** Arms one fault: at a worker `operation`  (before it runs, or `after`), or at the write of a `record`. With `hold`, the operation waits for `workers.release()`. */
export function inject(fault) {
  armed = fault;
  workers.faultReached = false;
}

/** Drops a fault that has not struck, and lets a held operation go on. */
workers.disarm = () => {
  armed = null;
  workers.release?.();
};

function trigger() {
  const fault = armed;
  armed = null;
  return fault;
}

Worker.prototype.terminate = function () {
  workers.terminated++;
  terminate.call(this);
};

Worker.prototype.postMessage = function (message) {
  if (message.name === "sync") workers.syncs++;
  if (message.name === "trial") workers.triedFor.push(message.argument.accountId);
  if (message.name === "prove") workers.proofs.push(message.argument.prover.split("|")[0]);
  const operation = message.name === "skipProof" ? "prove" : message.name;
  if (armed?.operation !== operation || !operation) return postMessage.call(this, message);
  const { after, hang, hold } = trigger();
  if (hold) {
    workers.faultReached = true;
    workers.release = () => {
      workers.release = undefined;
      postMessage.call(this, message);
    };
    return;
  }
  const deliver = this.onmessage;
  const strike = () => {
    workers.faultReached = true;
    if (!hang) deliver({ data: { type: "failed", id: message.id, message: "injected fault" } });
  };
  if (!after) return void setTimeout(strike);
  this.onmessage = (event) => (event.data.id === message.id ? strike() : deliver(event));
  postMessage.call(this, message);
};

let isProofStruck = false;
/** Whether the last proof failed by injection. A test of that wants no fallback to hide it. */
export const wasProofStruck = () => isProofStruck;

/** The same faults for a prover of the app's own. */
export const withFaults = (prove) => async (inputs, options) => {
  workers.proofs.push("fast");
  isProofStruck = false;
  if (armed?.operation !== "prove") return prove(inputs, options);
  const { after, hang, hold } = trigger();
  if (after) await prove(inputs, options);
  workers.faultReached = true;
  if (hold || hang) await new Promise((resolve) => hold && (workers.release = resolve));
  workers.release = undefined;
  if (hold) return prove(inputs, options);
  isProofStruck = true;
  throw new Error("injected fault");
};

IDBObjectStore.prototype.put = function (row, ...rest) {
  if (!armed?.record || !String(row?.key).includes(armed.record)) return put.call(this, row, ...rest);
  workers.faultReached = true;
  if (!trigger().hang) throw new DOMException("injected fault", "QuotaExceededError");
  // A transaction with a request outstanding never commits.
  const keepOpen = () => (this.count().onsuccess = keepOpen);
  keepOpen();
  return put.call(this, row, ...rest);
};
