import type { AccountState, Executed, Proof, Prover } from "../../driver";
import { protocol } from "../../drivers";
import { ignore, throwIfAborted } from "../../values/async";
import { badField, failure, hasCode, messageOf } from "../../values/errors";
import { isCustom } from "../../values/provers";
import type { Backend } from "../runtime/backend";
import { notify } from "../runtime/events";
import type { SyncStep } from "../runtime/wiring";
import { isRefused } from "./refused-provers";

/** The notes of one transaction, and the option that lists them. */
export interface Size {
  field: string;
  made?: number;
  consumed?: number;
}

const REMOTE_ADVICE = "Split it, or set config.prover to a remote prover.";

function isInBrowser(prover: Prover): boolean {
  return prover === "local" || (isCustom(prover) && !!prover.inBrowser);
}

export function requireProvable(
  { miden }: Backend,
  { isSlowToProve }: AccountState,
  { field, made = 0, consumed = 0 }: Size,
): void {
  const { primary, fallback = "local" } = miden.settings.provers;
  const most = protocol.limits.provable[isSlowToProve ? "falcon" : "ecdsa"];
  if (![primary, fallback].every(isInBrowser) || made / most.made + consumed / most.consumed <= 1) return;
  const limit = [made && `make ${most.made} notes`, consumed && `consume ${most.consumed} notes`]
    .filter(Boolean)
    .join(" or ");
  throw badField(
    field,
    `a proof in the browser can ${limit} at most for this account, and this has ${made + consumed}. ${REMOTE_ADVICE}`,
    "TRANSACTION_TOO_LARGE",
  );
}

/** Who proves in place of an app's prover that the node refuses. The SDK's provers hash with Poseidon2. */
export function standardProver({ miden }: Backend): Prover | undefined {
  const { fallback = "local", disableFallback } = miden.settings.provers;
  if (disableFallback?.()) return undefined;
  return isCustom(fallback) ? "local" : fallback;
}

async function firstProver(backend: Backend): Promise<Prover> {
  const { primary } = backend.miden.settings.provers;
  return ((await isRefused(backend, primary)) && standardProver(backend)) || primary;
}

export function warmUpProver(backend: Backend): void {
  firstProver(backend)
    .then((prover) => backend.executor.warmUp(prover, !backend.miden.settings.provers.isConfigured))
    .catch(ignore);
}

/** By the end of a sync, the SDK's own download is out of the way. */
export const preloadStep: SyncStep = {
  follow: (backend) =>
    firstProver(backend)
      .then((prover) => void (protocol.takesCustomProver && isCustom(prover) && prover.preload?.()))
      .catch(ignore),
};

/** One prover's proof. With `isSmall`, size is not blamed for a crash. */
export async function proveWith(
  backend: Backend,
  executed: Executed,
  prover: Prover,
  signal: AbortSignal,
  { isSmall = false, isOptional = false }: { isSmall?: boolean; isOptional?: boolean } = {},
): Promise<Proof> {
  try {
    const proof = await backend.executor.prove(executed, prover, signal, isOptional);
    if (proof.transactionId !== executed.footprint.transactionId)
      throw new Error("The prover gave a proof of another transaction.");
    return { ...proof, prover };
  } catch (cause) {
    throwIfAborted(signal);
    if (hasCode(cause, "WORKER_FAILED", "UNSUPPORTED")) throw cause;
    if (isInBrowser(prover) && !isSmall && protocol.says(cause, "outOfMemory"))
      throw failure(
        "TRANSACTION_TOO_LARGE",
        `The prover ran out of memory, so the transaction was not sent. It is too large for this browser. ${REMOTE_ADVICE}`,
        cause,
      );
    throw failure(
      "PROVER_FAILED",
      `The proof failed, so the transaction was not sent: ${messageOf(cause)}`,
      cause,
    );
  }
}

/** The fallback proves the same executed transaction, so it needs no second signature. */
export async function prove(
  backend: Backend,
  executed: Executed,
  signal: AbortSignal,
  override?: Prover,
  isSmall?: boolean,
): Promise<Proof> {
  const { primary, fallback, disableFallback, onFallback, isConfigured } = backend.miden.settings.provers;
  const attempt = (prover: Prover, isOptional?: boolean): Promise<Proof> =>
    proveWith(backend, executed, prover, signal, { isSmall, isOptional });
  // An app gets a custom prover's object only from `useMiden`, where it stands for the configured one.
  if (override && !isCustom(override)) return attempt(override);
  const first = await firstProver(backend);
  if (isCustom(primary) && !isCustom(first)) {
    notify(onFallback);
    return attempt(first);
  }
  try {
    return await attempt(first, !isConfigured);
  } catch (error) {
    const second = fallback ?? (isCustom(first) && first.inBrowser && "local");
    if (signal.aborted || !second || disableFallback?.()) throw error;
    notify(onFallback);
    return attempt(second);
  }
}
