/** A payment whose idempotency key the library chooses. */
import type { Payment } from "../../driver";
import { paying } from "../../values/effects";
import { requireBalance } from "../payments/send";
import { perform } from "../pipeline/call";
import type { TransactionOptions, TransactionResult } from "../pipeline/plan";
import { transact } from "../pipeline/transact";
import { requireOptions } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";

/** The options of a transaction that has its own idempotency key. */
export interface OnceOptions extends Omit<TransactionOptions, "idempotencyKey" | "retryIfDiscarded"> {
  /**
   * Pays after all if an earlier call's transaction was discarded or refused, and can no longer commit.
   * @defaultValue `true`
   */
  retryIfDiscarded?: boolean;
}

export interface Once {
  action: string;
  /** The arguments that errors name. */
  fields: { payer: string; amount: string };
  /** It is all the terms, so a call from another account repeats the first too. It may throw for bad input. */
  key(): string;
  /** `check` runs only if this call is to pay, after its sync. */
  prepare(backend: Backend): Promise<{ note: Payment; check(): unknown }>;
}

function tryKey({ key }: Once): string | undefined {
  try {
    return key();
  } catch {
    return undefined;
  }
}

export function payOnce(miden: Miden, options: OnceOptions, once: Once): Promise<TransactionResult> {
  return perform(miden, once.action, { idempotencyKey: tryKey(once) }, async (backend, call) => {
    requireOptions(options);
    const idempotencyKey = once.key();
    const { note, check } = await once.prepare(backend);
    const keyed = { ...options, idempotencyKey, retryIfDiscarded: options.retryIfDiscarded ?? true };
    return transact(call, note.from, keyed, {
      field: once.fields.payer,
      relay: "payments",
      pays: [note],
      terms: idempotencyKey,
      async build(state) {
        await check();
        for (const asset of note.assets) await requireBalance(backend, state, asset, once.fields.amount);
        return { transaction: { create: [note] }, allowed: paying(note.assets) };
      },
    });
  });
}
