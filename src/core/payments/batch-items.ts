import type { AccountRef, TransactionRequest } from "../../driver";
import { formats } from "../../drivers";
import { parseList } from "../../values/arguments";
import { ANYTHING } from "../../values/effects";
import { badField } from "../../values/errors";
import type { Call } from "../pipeline/call";
import type { TransactionOptions, TransactionResult } from "../pipeline/plan";
import { transact } from "../pipeline/transact";

/** The form of a batch that `@miden-sdk/react` has. */
export interface BatchItemsOptions extends TransactionOptions {
  /** The form of `@miden-sdk/react`, in place of all the above. It takes exactly one item. */
  items: { account: AccountRef; request: TransactionRequest }[];
}

/** A batch of `items` that has been submitted. */
export interface BatchItemsResult extends TransactionResult {
  /** With `items`, the block that the store was at. */
  blockNumber: number;
}

/** The SDK makes several transactions atomic only in one call that executes, proves and submits them, past the guard and the journal. */
export async function batchItems(call: Call, options: BatchItemsOptions): Promise<BatchItemsResult> {
  const { backend } = call;
  const [item, ...more] = parseList(options.items, "items", Infinity);
  if (more.length > 0)
    throw badField(
      "items",
      "several requests cannot be both atomic and journalled. Give one, use consume, send and notes for one transaction, or execute them one by one.",
      "UNSUPPORTED",
    );
  const beside = ["accountId", "consume", "send", "notes"].find((name) => name in options);
  if (beside) throw badField(beside, "it cannot be combined with items.");
  const accountId = backend.accountId(item?.account, "items[0].account");
  const request = formats().toPlain("request", item!.request);
  const result = await transact(call, accountId, options, {
    field: "items[0].account",
    relay: "payments",
    terms: ["custom", accountId, null],
    isCustom: true,
    build: () => ({ transaction: { request }, allowed: ANYTHING }),
  });
  return { ...result, blockNumber: backend.miden.syncLoop.state.getState().syncHeight };
}
