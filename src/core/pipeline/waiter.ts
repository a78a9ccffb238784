import type { Sent } from "./plan";
import type { Run } from "./run";

/** One call in an account's queue. */
export class Waiter {
  /** Set after a shared transaction has failed, to find out whose fault that was. */
  isAlone = false;
  /** The shared transaction that it is in. */
  sharing: Promise<void> | undefined;
  readonly ended = new AbortController();
  readonly outcome: Promise<Sent>;
  resolve!: (sent: Sent) => void;
  reject!: (error: unknown) => void;

  constructor(
    readonly run: Run,
    readonly signal: AbortSignal,
  ) {
    this.outcome = new Promise((resolve, reject) => {
      this.resolve = (sent) => (this.ended.abort(), resolve(sent));
      this.reject = (error) => (this.ended.abort(), reject(error));
    });
  }

  get isWaiting(): boolean {
    return !this.ended.signal.aborted && !this.signal.aborted;
  }
}
