/** The frame of every action that makes transactions. It keeps calls in order, and says what a failed one has paid. */
import { ignore } from "../../values/async";
import { amend, hasCode, type MidenError } from "../../values/errors";
import { hostOf, requireOptions } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import { toMidenError } from "../runtime/errors";
import type { Miden } from "../runtime/miden";

/** What a call has paid so far. */
interface Progress {
  /** The transactions that the node has taken. */
  transactionIds: string[];
  /** Whether something was paid that has no id here, as by an app's own `fund`. */
  hasPaid?: boolean;
  /** Whether more may have been paid, as while an idempotency key has not been looked up. */
  isUndecided: boolean;
}

class CallOrder {
  count = 0;
  last: Promise<void> = Promise.resolve();
}

/** One call of an action, with all its transactions. */
export class Call implements Progress {
  transactionIds: string[] = [];
  hasPaid = false;
  isUndecided = false;
  /** Rises with each call of this tab. */
  readonly number: number;
  /** Resolves once every earlier call of this tab has its place in an account's queue, or wants none yet. */
  readonly earlier: Promise<void>;
  /** Stops holding later calls up. A call that waits for the network or an app before it queues calls this first. */
  letPass: () => void = ignore;

  /** `action` is null for a call that nobody would miss after a reload. */
  constructor(
    readonly backend: Backend,
    readonly action: string | null,
    readonly idempotencyKey?: string,
  ) {
    const order = backend.part(CallOrder);
    const passed = new Promise<void>((resolve) => (this.letPass = resolve));
    this.number = order.count++;
    this.earlier = order.last;
    order.last = order.last.then(() => passed);
  }
}

/**
 * A step's message speaks of that step alone, so what went before is added here. `error` may be that of a call within
 * this one, and then has an outcome of its own.
 */
function withOutcome(error: MidenError, progress: Progress): MidenError {
  const isUndone = hasCode(error, "TRANSACTION_DISCARDED", "TRANSACTION_REFUSED", "NOTE_ALREADY_CONSUMED");
  const isUnknown =
    progress.isUndecided || error.code === "SUBMISSION_UNKNOWN" || error.outcome === "unknown";
  const own = progress.transactionIds.filter((id) => id !== error.transactionId || !(isUndone || isUnknown));
  const transactionIds = [...own, ...(error.transactionIds ?? [])];
  if (!isUnknown && !progress.hasPaid && own.length === 0)
    return amend(error, { outcome: error.outcome ?? "unpaid", transactionIds });
  const { message } = error;
  return amend(
    error,
    { outcome: isUnknown ? "unknown" : "partial", transactionIds },
    own.length > 0 ? `${message} Before that, ${own.join(" and ")} went through.` : message,
  );
}

/** Runs `work` once the runtime is ready, and lets nothing out but a `MidenError` with its `outcome`. */
export async function perform<T>(
  miden: Miden,
  action: string | null,
  options: { idempotencyKey?: string },
  work: (backend: Backend, call: Call) => Promise<T> | T,
): Promise<T> {
  const key = options?.idempotencyKey;
  let call: Call | undefined;
  try {
    const backend = await hostOf(miden).ready();
    call = new Call(backend, action, key);
    requireOptions(options);
    return await work(backend, call);
  } catch (error) {
    // Without a store, nobody can say what an earlier call with the key has paid.
    throw withOutcome(toMidenError(error), call ?? { transactionIds: [], isUndecided: key !== undefined });
  } finally {
    call?.letPass();
  }
}
