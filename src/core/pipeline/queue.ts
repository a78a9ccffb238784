import type { HexId } from "../../values/account-id";
import { throwIfAborted, withSignals } from "../../values/async";
import { SharedOrder } from "./merge";
import type { Sent } from "./plan";
import type { Run, Send } from "./run";
import { Waiter } from "./waiter";

/** This tab's calls that wait for each account, in order. */
export class AccountQueues {
  private readonly queues = new Map<HexId, Waiter[]>();

  /** `inTurn` runs its work in the account's turn, unless its signal fires first. */
  send(
    run: Run,
    signal: AbortSignal,
    inTurn: (signal: AbortSignal, work: (send: Send) => Promise<void>) => Promise<void>,
  ): Promise<Sent> {
    const queue = this.queues.get(run.accountId) ?? [];
    this.queues.set(run.accountId, queue);
    const waiter = new Waiter(run, signal);
    queue.push(waiter);
    waiter.ended.signal.addEventListener("abort", () => queue.splice(queue.indexOf(waiter), 1));

    const lead = async (send: Send): Promise<void> => {
      if (!run.plan.mayMerge) return waiter.resolve(await send(run, signal));
      while (!waiter.ended.signal.aborted) {
        throwIfAborted(signal);
        await new SharedOrder(waiter, queue).attempt(send);
      }
    };
    withSignals([signal, waiter.ended.signal], (either) => inTurn(either, lead)).catch(
      async (error: unknown) => {
        // A transaction that it is in may be past the point where an abort counts.
        await waiter.sharing;
        waiter.reject(error);
      },
    );
    return waiter.outcome;
  }
}
