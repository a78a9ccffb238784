import { toBech32AccountId } from "miden-hooks";
import { useEffect, useRef, type ComponentProps, type CSSProperties, type ReactNode } from "react";

/** When the control that has the focus goes, as a button does that has done its job, the focus stays in its card. */
function keepFocusIn(root: HTMLElement) {
  let last: { element: Element; card: string | null | undefined } | undefined;
  const remember = ({ target }: FocusEvent) =>
    (last = { element: target as Element, card: (target as Element).closest("section")?.ariaLabel });
  const observer = new MutationObserver(() => {
    if (!last || last.element.isConnected || document.activeElement !== document.body) return;
    const card = [...root.querySelectorAll("section")].find(({ ariaLabel }) => ariaLabel === last!.card);
    (card ?? root).focus({ preventScroll: true });
  });
  document.addEventListener("focusin", remember);
  observer.observe(document.body, { childList: true, subtree: true });
  return () => {
    document.removeEventListener("focusin", remember);
    observer.disconnect();
  };
}

export function Page({ title, lead, children }: { title: string; lead: string; children: ReactNode }) {
  const main = useRef<HTMLElement>(null);
  useEffect(() => keepFocusIn(main.current!), []);
  return (
    <main className="page" ref={main} tabIndex={-1}>
      <h1>{title}</h1>
      <p className="lead">{lead}</p>
      {children}
    </main>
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

export function Input({
  label,
  onChange,
  ...rest
}: { label: string; onChange?: (text: string) => void } & Omit<ComponentProps<"input">, "onChange">) {
  return (
    <Field label={label}>
      <input
        autoComplete="off"
        readOnly={!onChange}
        onFocus={(event) => onChange || event.target.select()}
        onChange={(event) => onChange?.(event.target.value)}
        {...rest}
      />
    </Field>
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

export function Figure({ label, value, unit }: { label: string; value: string | number; unit?: string }) {
  return (
    <p className="figure">
      {/* The type shrinks with its length, so that a long amount stays on one line. */}
      <output aria-label={label} style={{ "--length": String(value).length * 1.25 } as CSSProperties}>
        {value}
      </output>{" "}
      {unit && <small>{unit}</small>}
    </p>
  );
}
