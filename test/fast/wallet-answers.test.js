import { expect, test } from "vitest";
import { executorOf } from "../../src/core/wallet/adapter";
import { protocol } from "../../src/drivers";
import { isRefusal } from "../../src/core/wallet/answers";
import { MidenError } from "../../src/values/errors";

const isFailureToExecute = (said) => protocol.says(said, "notExecuted");

const named = (name, message = "") => ({ name, message });
const UNCLEAR = [
  "Transaction was cancelled by user",
  "failed to apply transaction result",
  "Error: failed to apply transaction result: failed to execute transaction kernel program",
  "Attempting to use a disconnected port object",
  "failed to submit proven transaction: connection refused",
  "Transaction took too long to process and was cancelled",
  "Transaction failed",
  "Transaction not found",
  "An unknown error occured. Please try again or report it",
  "",
];

test("only a known refusal or a known failure to execute is final", () => {
  const refusals = [
    named("WalletTransactionError", "NOT_GRANTED"),
    named("WalletTransactionError", "INVALID_PARAMS: amount"),
    named("WalletNotConnectedError"),
    new Error("User rejected the request."),
    { code: 4001 },
    new MidenError("No.", { code: "SIGNER_REJECTED" }),
  ];
  const failures = [
    "Error: failed to execute transaction: assertion failed",
    "subtracting 5 from 2 would underflow",
  ];
  expect(refusals.filter(isRefusal)).toEqual(refusals);
  expect(failures.filter(isFailureToExecute)).toEqual(failures);
  expect(UNCLEAR.filter((text) => isRefusal(new Error(text)) || isFailureToExecute(text))).toEqual([]);
  expect([undefined, null, "no"].filter(isRefusal)).toEqual([]);
});

test.each([
  [named("MidenWalletError", "Extension context invalidated."), null],
  [named("WalletTransactionError", "Attempting to use a disconnected port object"), null],
  [named("WalletTransactionError", "Transaction timed out"), null],
  [undefined, null],
  [named("WalletTransactionError", "Transaction was cancelled by user"), "left the queue"],
])("after a wait that fails with %j, the transaction has %s", async (error, expected) => {
  const adapter = { requestTransaction() {}, waitForTransaction: () => Promise.reject(error) };
  expect(
    await executorOf(adapter)
      .wait("ticket")
      .catch(() => "left the queue"),
  ).toBe(expected);
});
