import type { HexId } from "../../values/account-id";
import { coalesce, ignore } from "../../values/async";
import { lookbacks } from "../accounts/track";
import type { Backend } from "../runtime/backend";
import { tagOf } from "../runtime/ids";
import type { SyncStep } from "../runtime/wiring";
import { walletAccountOf } from "../wallet/account";

const PAGES_PER_ROUND = 16;

/** Brings in the notes of the next block after `afterBlock` that has any with these tags. Gives that block, or the tip. */
export async function scanPastBlock(backend: Backend, afterBlock: number, tags: number[]): Promise<number> {
  const { chain, ledger } = backend;
  const page = await chain.scanNotes(afterBlock, tags);
  for (const { id, block, isPublic } of page.notes) {
    const status = await ledger.noteStatus(id);
    if (status ? status === "expected" : isPublic && block <= (await ledger.height()))
      await backend.write(() => ledger.importNote({ id, afterBlock }));
  }
  return Math.max(page.block, afterBlock + 1);
}

/** Finds the notes that accounts were sent before the store held them. It saves its place, and holds up no transaction. */
class LookBack {
  constructor(private readonly backend: Backend) {}

  /** Goes on by itself while there is more. What fails is tried again after the next sync. */
  readonly round: () => Promise<void> = coalesce(async () => {
    const { store, ledger } = this.backend;
    for (const [id, { last, ...range }] of await lookbacks.all(store)) {
      const isHeld =
        id === walletAccountOf(this.backend) ||
        (await this.backend.lock("store", () => ledger.head(id as HexId)));
      let after = isHeld ? range.after : last;
      for (let pages = 0; after < last && pages < PAGES_PER_ROUND; pages++) {
        after = await scanPastBlock(this.backend, after, [tagOf(id as HexId)]);
        await lookbacks.save(store, id, { after, last });
      }
      if (after < last) this.round().catch(ignore);
      else await lookbacks.save(store, id, undefined);
    }
  });
}

export const lookBackStep: SyncStep = { follow: (backend) => backend.part(LookBack).round().catch(ignore) };
