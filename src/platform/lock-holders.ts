/**
 * A lock may be held for minutes by a tab that proves or waits for a signer, so no time limit can tell that from a
 * tab that has stopped running. A tab that waits therefore asks, and the one that holds the lock answers.
 */
import { failure, type MidenError } from "../values/errors";

const ASK_EVERY_MS = 2000;
/** Questions are counted, not seconds, since the tab that asks may itself have slept. */
const MAX_UNANSWERED = 8;

type LockMessage = { asks?: string; holds?: string };

/** What this page holds and waits for. A held lock is never taken away, since its tab could wake and write. */
export class LockHolders {
  private readonly channel = new BroadcastChannel("miden-hooks-locks");
  private readonly held = new Set<{ name: string }>();
  private readonly waiting = new Set<{ name: string; giveUp(error: MidenError): void }>();
  private readonly unanswered = new Map<string, number>();
  private timer: ReturnType<typeof setInterval> | undefined;

  constructor() {
    this.channel.onmessage = ({ data: { asks, holds } }: MessageEvent<LockMessage>) => {
      if (asks && this.holds(asks)) this.channel.postMessage({ holds: asks });
      if (holds) this.unanswered.delete(holds);
    };
    // In Node an open channel would keep the process alive.
    (this.channel as { unref?(): void }).unref?.();
  }

  /** Answers for the lock until the result is called. */
  hold(name: string): () => void {
    const entry = { name };
    this.held.add(entry);
    this.unanswered.delete(name);
    return () => void this.held.delete(entry);
  }

  /** Asks after the lock's holder until the result is called. */
  watch(name: string, giveUp: (error: MidenError) => void): () => void {
    const entry = { name, giveUp };
    this.waiting.add(entry);
    this.timer ??= setInterval(() => this.ask(), ASK_EVERY_MS);
    return () => {
      this.waiting.delete(entry);
      if (this.waiting.size > 0) return;
      clearInterval(this.timer);
      this.timer = undefined;
    };
  }

  private holds(name: string): boolean {
    return [...this.held].some((entry) => entry.name === name);
  }

  private ask(): void {
    for (const name of new Set([...this.waiting].map((entry) => entry.name))) {
      if (this.holds(name)) continue;
      const count = this.unanswered.get(name) ?? 0;
      // Whoever waits next for a holder that was given up asks only once.
      this.unanswered.set(name, count < MAX_UNANSWERED ? count + 1 : count - 1);
      if (count < MAX_UNANSWERED) this.channel.postMessage({ asks: name });
      else for (const entry of [...this.waiting]) if (entry.name === name) entry.giveUp(frozen());
    }
  }
}

function frozen(): MidenError {
  return failure(
    "TAB_FROZEN",
    "Another tab of this site was using the store, and has stopped responding. Go to that tab or close it, and try again.",
  );
}
