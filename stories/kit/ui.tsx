import { toBech32AccountId, type TransactionStage, type WaitingOn } from "miden-hooks";
import { useState, type ReactNode } from "react";

export function Page({ title, lead, children }: { title: string; lead: string; children: ReactNode }) {
  return (
    <main className="page">
      <h1>{title}</h1>
      <p className="lead">{lead}</p>
      {children}
    </main>
  );
}

export function Card({ title, aside, children }: { title: string; aside?: ReactNode; children: ReactNode }) {
  return (
    <section className="card" aria-label={title}>
      <header>
        <h2>{title}</h2>
        {aside}
      </header>
      {children}
    </section>
  );
}

export function Notice({ error }: { error: Error | null | undefined }) {
  return error ? (
    <p role="alert" className="notice">
      {error.message}
    </p>
  ) : null;
}

/** Disabled while its action runs. If the action fails, the reason shows beside it. */
export function Button(props: {
  onClick: () => unknown;
  disabled?: boolean;
  quiet?: boolean;
  children: ReactNode;
}) {
  const [isBusy, setBusy] = useState(false);
  const [error, setError] = useState<Error | null>(null);
  const run = async () => {
    setBusy(true);
    setError(null);
    try {
      await props.onClick();
    } catch (cause) {
      setError(cause as Error);
    }
    setBusy(false);
  };
  return (
    <>
      <button
        type="button"
        className={props.quiet ? "quiet" : "primary"}
        disabled={props.disabled || isBusy}
        onClick={run}
      >
        {props.children}
      </button>
      <Notice error={error} />
    </>
  );
}

export function Field({ label, children }: { label: string; children: ReactNode }) {
  return (
    <label className="field">
      <span>{label}</span>
      {children}
    </label>
  );
}

const STAGES = ["executing", "proving", "submitting", "complete"] as const;

export function Stages({ stage, waitingOn }: { stage: TransactionStage; waitingOn?: WaitingOn }) {
  const reached = STAGES.findIndex((each) => each === stage);
  return (
    <ol className="stages" aria-label={`Stage: ${stage}`}>
      {STAGES.map((each, index) => (
        <li
          key={each}
          className={index < reached || stage === "complete" ? "done" : index === reached ? "now" : ""}
        >
          {index === reached && waitingOn ? `${waitingOn}…` : each}
        </li>
      ))}
    </ol>
  );
}

export function shorten(id: string): string {
  return `${id.slice(0, 10)}…${id.slice(-5)}`;
}

export function Address({ id }: { id: string }) {
  const address = toBech32AccountId(id);
  return (
    <code className="muted" title={address}>
      {shorten(address.split("_")[0])}
    </code>
  );
}

export function Figure({ label, value, unit }: { label: string; value: ReactNode; unit?: string }) {
  return (
    <p className="figure">
      <output aria-label={label}>{value}</output>
      {unit && <small>{unit}</small>}
    </p>
  );
}
