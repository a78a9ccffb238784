import type { HexId } from "../../values/account-id";
import type { Asset } from "../../values/assets";
import { NoteCache } from "../notes/read";
import type { Backend } from "../runtime/backend";

/** The assets of all the payments to an account that it has consumed. Unlike its balance, this does not fall when it spends. */
export async function readIntake(backend: Backend, accountId: HexId): Promise<Asset[]> {
  const intake: Asset[] = [];
  for (const { payment, status, spentBy, consumedBy, assets } of await backend.part(NoteCache).read()) {
    if (payment?.target !== accountId) continue;
    const taker =
      status === "processing" && spentBy
        ? (await backend.ledger.transaction(spentBy))?.accountId
        : consumedBy;
    if (taker === accountId) intake.push(...assets);
  }
  return intake;
}
