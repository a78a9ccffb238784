/** A network may take a new account only once that has been registered with an invitation code. */
import type { Network } from "../../driver";
import { protocol } from "../../drivers";
import type { HexId } from "../../values/account-id";
import { abortable, ignore, withSignals } from "../../values/async";
import { failure, inShort, MidenError } from "../../values/errors";
import type { Backend } from "../runtime/backend";
import { AccountCache } from "./read";

class Admitted {
  readonly ids = new Set<HexId>();
}

function notRegistered(id: HexId, reason: string, cause?: unknown): MidenError {
  return failure(
    "NOT_REGISTERED",
    `This network takes the new account ${id} only with an invitation. ${reason}`,
    cause,
  );
}

async function register(
  { miden, signal: closed }: Backend,
  network: Network,
  id: HexId,
  signal?: AbortSignal,
): Promise<void> {
  const { invite } = miden.settings;
  if (!invite) throw notRegistered(id, "Set config.invite.");
  const ask = async (): Promise<unknown> => invite(id);
  const asking = ask().catch((cause: unknown) =>
    Promise.reject(notRegistered(id, "config.invite failed.", cause)),
  );
  const code = await withSignals([signal, closed], (either) => abortable(asking, either));
  if (typeof code !== "string" || !code.trim()) throw notRegistered(id, "config.invite gave no code.");
  try {
    await network.register(id, code.trim());
  } catch (error) {
    // The reply may have been lost. The node's words are left out, since a code is a secret.
    if (await network.admits(id)) return;
    if (protocol.explain(error, "NOT_REGISTERED").code === "NODE_UNREACHABLE")
      throw failure("NODE_UNREACHABLE", `The node did not answer while ${id} was being registered.`);
    throw inShort(
      "This invitation is wrong, or has been used.",
      notRegistered(id, "The node refused the code that config.invite gave."),
    );
  }
}

/** Has a new account of this store registered, where the network asks for that. Any other account passes. */
export async function requireRegistered(backend: Backend, id: HexId, signal?: AbortSignal): Promise<void> {
  const { network, facts } = backend.chain;
  const { ids } = backend.part(Admitted);
  if (!network || !facts.isShared || ids.has(id) || (await backend.ledger.head(id))?.nonce !== 0n) return;
  if ((await backend.part(AccountCache).read(id))?.isNetwork) return;
  const admit = async (): Promise<void> => {
    if (!(await network.admits(id))) await register(backend, network, id, signal);
  };
  await backend.lock(`invitation:${id}`, admit, { signal });
  ids.add(id);
}

/** For an account that has just been made, since a node may fund it on registration. Its first transaction reports a failure. */
export async function registerEarly(backend: Backend, id: HexId): Promise<void> {
  if (backend.miden.settings.invite) await requireRegistered(backend, id).catch(ignore);
}
