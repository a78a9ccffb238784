/**
 * A browser may put a page away alive: behind a link, for the Back button, or frozen in the background. Other pages
 * go on meanwhile, and WebKit gives them its locks. So whatever was opened during one visit ends with that visit.
 */
import { failure } from "../values/errors";

/** The time until the page is next put away. In a worker or in Node it never ends. */
export class Visit {
  private readonly stopper = new AbortController();
  private readonly listeners = new Set<() => void>();
  readonly signal: AbortSignal = this.stopper.signal;

  /** Gives a way to cancel. */
  onEnd(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  /** Refuses work once the visit has ended, and gives up on what is under way then: it may never end, or be overtaken. */
  during<T>(work: () => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.signal.aborted) throw this.signal.reason;
      const forget = this.onEnd(() => reject(this.signal.reason));
      (async () => work())().then(resolve, reject).finally(forget);
    });
  }

  end(): void {
    if (this.signal.aborted) return;
    this.stopper.abort(failure("ABORTED", "The page was left or frozen, so its work was stopped."));
    for (const listener of [...this.listeners]) listener();
  }
}

let visit: Visit | undefined;
const returns = new Set<() => void>();

function leave(event: Event): void {
  // A page that is not kept takes its workers and locks with it.
  if ((event as PageTransitionEvent).persisted !== false) visit!.end();
}

function comeBack(): void {
  if (!visit!.signal.aborted) return;
  visit = new Visit();
  for (const listener of [...returns]) listener();
}

/** While the page is away, this is the visit that has ended. */
export function currentVisit(): Visit {
  if (!visit && typeof document !== "undefined") {
    window.addEventListener("pagehide", leave, true);
    window.addEventListener("pageshow", comeBack, true);
    document.addEventListener("freeze", leave, true);
    document.addEventListener("resume", comeBack, true);
  }
  return (visit ??= new Visit());
}

/** Calls `listener` at the start of every later visit. Gives a way to cancel. */
export function onReturn(listener: () => void): () => void {
  returns.add(listener);
  return () => void returns.delete(listener);
}
