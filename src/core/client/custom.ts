import type { AccountRef, MidenClient, TransactionRequest } from "../../driver";
import { formats } from "../../drivers";
import { ANYTHING } from "../../values/effects";
import { badField } from "../../values/errors";
import { Inbox } from "../notes/inbox";
import { perform } from "../pipeline/call";
import type { TransactionOptions, TransactionResult } from "../pipeline/plan";
import { transact } from "../pipeline/transact";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { clientOf } from "./client";

/** A transaction that was built with the SDK, or a function that builds one. */
export type RequestInput =
  TransactionRequest | ((client: MidenClient) => TransactionRequest | Promise<TransactionRequest>);

/** A custom transaction's account and request. */
export interface ExecuteTransactionOptions extends TransactionOptions {
  /** The account that runs the transaction. */
  accountId: AccountRef;
  /** The SDK's `TransactionRequest`, or a function that builds one with the client. */
  request: RequestInput;
  /** Sends every private output note through the transport, once the transaction has committed. */
  privateNoteTarget?: AccountRef;
}

export async function buildRequest(backend: Backend, request: RequestInput): Promise<Uint8Array> {
  return formats().toPlain(
    "request",
    typeof request === "function" ? await request(clientOf(backend)) : request,
  );
}

/** `@miden-sdk/react` can run a request at an earlier block. To ignore that would run another transaction than was signed. */
export function refuseAnchor(options: object): void {
  if ("anchor" in options && options.anchor !== undefined)
    throw badField("anchor", "a transaction always runs at the store's block.", "UNSUPPORTED");
}

/** Runs any `TransactionRequest` through the pipeline. `maxOut` limits what it may spend. */
export function executeTransaction(
  miden: Miden,
  options: ExecuteTransactionOptions,
): Promise<TransactionResult> {
  return perform(miden, "executeTransaction", options, (backend, call) => {
    const accountId = backend.accountId(options.accountId, "accountId");
    refuseAnchor(options);
    const { privateNoteTarget } = options;
    const target =
      privateNoteTarget === undefined ? null : backend.accountId(privateNoteTarget, "privateNoteTarget");
    return transact(call, accountId, options, {
      field: "accountId",
      relay: target ? { afterCommitTo: target } : "payments",
      terms: ["custom", accountId, target],
      isCustom: true,
      async build() {
        // A builder may read the private notes that the sync has just fetched.
        if (typeof options.request === "function") await backend.part(Inbox).settled();
        return { transaction: { request: await buildRequest(backend, options.request) }, allowed: ANYTHING };
      },
    });
  });
}
