import type { MidenErrorOptions } from "../../values/errors";

/** What a running operation may ask of the page, one question at a time. */
export type Ask = (...question: never[]) => Promise<unknown>;
/** What a worker can run, by name. Arguments and results are plain data. */
export type OperationTable = Record<string, (argument: never, ask: never) => Promise<unknown>>;
export type OnProgress = (progress: { block: number; tip: number }) => void;

/** What a worker tells the page of its calls to the node. */
export interface NodeReports {
  onProgress: OnProgress;
  onWaiting(isWaiting: boolean): void;
}

/** `id` is the operation's. */
export type ToWorker =
  | { type: "start"; target: unknown }
  | { type: "run"; id: number; name: string; argument: unknown }
  | { type: "answer"; id: number; failed: boolean; value?: unknown };

export type FromWorker =
  | { type: "started" }
  | { type: "progress"; progress: Parameters<OnProgress>[0] }
  /** Whether a call to the node is under way. */
  | { type: "waiting"; isWaiting: boolean }
  | { type: "crashed"; message: string }
  | { type: "done"; id: number; value: unknown }
  | { type: "failed"; id: number; message: string; details?: Omit<MidenErrorOptions, "cause"> }
  | { type: "ask"; id: number; question: Parameters<Ask> };
