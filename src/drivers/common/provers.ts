/** Provers as the SDK knows them. */
import type { TransactionProver } from "@miden-sdk/miden-sdk";
import type { CustomProver, Prover } from "../../driver";
import { abortable, withSignals, withTimeout } from "../../values/async";
import { isBytes } from "../../values/bytes";
import { failure } from "../../values/errors";
import { isCustom } from "../../values/provers";
import { line } from "./line";
import { sdk, type RawClient } from "./load";
import { holding } from "./objects";

/** The SDK would describe each of these as `local`. */
const customProvers = new WeakMap<TransactionProver, Prover>();

/** A serialized prover is `local`, or `remote`, its URL and perhaps its timeout. */
export function serializeProver(prover: Exclude<Prover, CustomProver>): string {
  return prover === "local" ? prover : ["remote", prover.url, prover.timeoutMs ?? []].flat().join("|");
}

export function describeProver(prover: TransactionProver): Prover {
  const [, url, timeout] = prover.serialize().split("|");
  return url
    ? { url, timeoutMs: timeout ? Number(timeout) : undefined }
    : (customProvers.get(prover) ?? "local");
}

export function toProver(prover: Prover): TransactionProver {
  if (!isCustom(prover)) return sdk().TransactionProver.deserialize(serializeProver(prover));
  const { signal } = new AbortController();
  const made =
    line().transactions.proverOf?.((inputs) => prover.prove(inputs, { signal })) ?? toProver("local");
  customProvers.set(made, prover);
  return made;
}

/** The SDK gives a transaction's inputs only to a prover, and would turn that prover's error into text. */
async function inputsOf(client: RawClient, result: Uint8Array): Promise<Uint8Array> {
  const { proverOf } = line().transactions;
  if (!proverOf) throw failure("UNSUPPORTED", "A prover of the app's own needs SDK 0.17.");
  return new Promise((resolve, reject) => {
    const onlyLooks = proverOf((inputs) => Promise.reject(resolve(inputs)));
    holding(sdk().TransactionResult.deserialize(result), (parsed) =>
      client.proveTransaction(parsed, onlyLooks),
    ).catch(reject);
  });
}

export async function proveWithCustom(
  client: RawClient,
  result: Uint8Array,
  prover: CustomProver & { timeoutMs?: number },
  signal: AbortSignal,
): Promise<Uint8Array> {
  const inputs = await abortable(inputsOf(client, result), signal);
  const { name, timeoutMs } = prover;
  const tooLate = new AbortController();
  const proof: unknown = await withSignals([signal, tooLate.signal], (either) => {
    const proving = abortable(Promise.resolve(prover.prove(inputs, { signal: either })), either);
    if (timeoutMs === undefined) return proving;
    return withTimeout(proving, timeoutMs, () => {
      const error = failure("TIMEOUT", `The prover "${name}" did not answer in ${timeoutMs} ms.`);
      tooLate.abort(error);
      return error;
    });
  });
  if (!isBytes(proof)) throw failure("PROVER_FAILED", `The prover "${name}" did not give a Uint8Array.`);
  return proof;
}
