/**
 * A public node allows each address a burst of calls, and then 16 a second. Its refusal has no CORS headers, so it
 * looks like an outage. The SDK's sync makes a call for each matching block and keeps nothing if one fails.
 */
import { sleep } from "../values/async";

const STEADY_GAP_MS = 65;
const MAX_GAP_MS = 2000;
/** How long calls stay paced after a refusal. */
const WARY_MS = 30_000;
/** A node that has answered nothing for this long is taken to be down, and its failures are reported at once. */
const PATIENCE_MS = 5000;
const MAX_ATTEMPTS = 10;
/** Resource exhausted, internal and unavailable. */
const PASSING_STATUSES = ["8", "13", "14"];

function isRefusal({ status, headers }: Response): boolean {
  return status === 429 || status >= 502 || PASSING_STATUSES.includes(headers.get("grpc-status") ?? "");
}

/** Spaces calls out once one has been refused, and repeats a read that fails while others get through. */
export class Pacer {
  private gap = 0;
  private lastTurn = -Infinity;
  private answeredAt = -Infinity;
  private refusedAt = -Infinity;

  async call(send: () => Promise<Response>, mayRepeat: boolean): Promise<Response> {
    for (let attempt = 1; ; attempt++) {
      await this.turn();
      const [outcome] = await Promise.allSettled([send()]);
      const now = performance.now();
      if (outcome.status === "fulfilled" && !isRefusal(outcome.value)) {
        this.answeredAt = now;
        this.gap = now - this.refusedAt < WARY_MS ? Math.max(STEADY_GAP_MS, this.gap * 0.75) : 0;
        return outcome.value;
      }
      if (mayRepeat && attempt < MAX_ATTEMPTS && now - this.answeredAt < PATIENCE_MS) {
        this.refusedAt = this.lastTurn = now;
        this.gap = Math.min(Math.max(STEADY_GAP_MS, this.gap * 2), MAX_GAP_MS);
        continue;
      }
      this.gap = Math.min(this.gap, STEADY_GAP_MS);
      if (outcome.status === "rejected") throw outcome.reason;
      return outcome.value;
    }
  }

  private async turn(): Promise<void> {
    const now = performance.now();
    this.lastTurn = Math.max(now, this.lastTurn + this.gap);
    if (this.lastTurn > now) await sleep(this.lastTurn - now);
  }
}
