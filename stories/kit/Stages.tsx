import type { TransactionStage, TransactionStatus, WaitingOn } from "miden-hooks";

/** What every transaction hook returns. */
export interface Progress {
  stage: TransactionStage;
  status?: TransactionStatus | null;
  waitingOn: WaitingOn;
  reset: () => void;
}

const STEPS = ["executing", "proving", "submitting", "committed"];

export function isRunning({ stage }: Progress): boolean {
  return stage !== "idle" && stage !== "complete";
}

/** The transaction that is running, or else the last. The bar is full only once that is in a block. */
export function Stages({ of, hasFailed }: { of: Progress[]; hasFailed: boolean }) {
  const last = of.findLast(({ status }) => status && !(hasFailed && status === "committed"));
  const { stage = "idle", status, waitingOn } = of.find(isRunning) ?? last ?? {};
  const reached = status ? (status === "committed" ? 4 : 3) : STEPS.indexOf(stage);
  const now = status ?? (waitingOn && `${waitingOn}…`);
  return (
    <ol className="stages" aria-label={`Stage: ${status ?? stage}`}>
      {STEPS.map((step, index) => (
        <li
          key={step}
          className={
            status === "discarded" ? "lost" : index < reached ? "done" : index === reached ? "now" : ""
          }
        >
          {(index === reached && now) || step}
        </li>
      ))}
    </ol>
  );
}
