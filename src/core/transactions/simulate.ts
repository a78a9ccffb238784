import { describeSummary, type Simulation } from "../../sdk/executed";
import { write } from "../../sdk/store/database";
import { expectedNoteIds } from "../../sdk/store/rows";
import type { TransactionRequest } from "../../sdk/types";
import type { HexId } from "../../values/account-id";
import type { AccountRef } from "../accounts/read";
import { act, requireOptions } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { keyHolder } from "../signers/signer";
import { buildRequest, type RequestInput } from "./custom";
import { serializeRequest } from "./pipeline";

export interface SimulateOptions {
  accountId: AccountRef;
  request: RequestInput;
  skipSync?: boolean;
}

/** Anyone can send a note whose script never ends, and a dry run holds the store lock. */
const DRY_RUN_LIMIT_MS = 10_000;

/** Runs a request up to authentication, without a signer, and leaves the store as it was. */
export async function dryRun(
  backend: Backend,
  accountId: HexId,
  request: TransactionRequest,
): Promise<Simulation> {
  const { db, engine } = backend;
  const holder = await keyHolder(backend, (await backend.accounts.require(accountId, "accountId")).account);
  const execution = {
    accountId,
    request: serializeRequest(request),
    external: holder === "signer" || holder === "missing",
  };
  return backend.lock("store", async () => {
    const known = await expectedNoteIds(db);
    try {
      return describeSummary(await engine.limit(engine.run("simulate", execution), DRY_RUN_LIMIT_MS));
    } finally {
      // Executing stores any input note that the store did not have.
      const added = (await expectedNoteIds(db)).filter((id) => !known.includes(id));
      if (added.length > 0) {
        await write(db, ["inputNotes"], (tx) =>
          Promise.all(added.map((id) => tx.objectStore("inputNotes").delete(id))),
        );
      }
    }
  });
}

/** What a transaction would do. No proof, no prompt, no change. */
export function simulate(miden: Miden, options: SimulateOptions): Promise<Simulation> {
  return act(
    miden,
    async (backend) => {
      requireOptions(options);
      const accountId = backend.accountId(options.accountId, "accountId");
      await (options.skipSync ? backend.idle.catchUp() : miden.sync());
      return dryRun(backend, accountId, await buildRequest(backend, options.request));
    },
    "EXECUTION_FAILED",
  );
}
