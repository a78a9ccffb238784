import { storageModeOf, type HexId } from "../../values/account-id";
import { badField, messageOf } from "../../values/errors";
import type { Backend } from "../runtime/backend";

/** Imports a public account from the chain, unless the store already holds it. */
export async function trackAccount(backend: Backend, id: HexId, field: string): Promise<void> {
  const isTracked = async (): Promise<boolean> => !!(await backend.store.account(id));
  if (await isTracked()) return;
  if (storageModeOf(id) === "private") {
    throw badField(
      field,
      `${id} is private, so the chain does not have its state. Import its file.`,
      "ACCOUNT_NOT_FOUND",
    );
  }
  const notOnChain = (cause?: unknown): Error =>
    badField(
      field,
      `${id} is not on this chain. An account gets there with its first transaction.`,
      "ACCOUNT_NOT_FOUND",
      cause,
    );
  // The embedded chain panics on an account that it lacks, and has none that its store lacks.
  if (backend.store.isSandbox) throw notOnChain();
  try {
    await backend.write(async () => {
      if (!(await isTracked())) await backend.store.engine.run("importAccountById", id);
    });
  } catch (error) {
    throw /not found|without details|invalid request param/i.test(messageOf(error))
      ? notOnChain(error)
      : error;
  }
}
