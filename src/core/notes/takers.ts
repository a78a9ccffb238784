/** Who took a spent note. The chain names a note's nullifier and no taker, so a recall looks like any other spending. */
import { collection } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import { spenderAmong } from "../../values/lists";
import type { Backend } from "../runtime/backend";
import { heldAccounts, NoteCache, type NoteEntry } from "./read";

/** By note id, the account of this store that took it, or null. */
export type Takers = Record<string, HexId | null>;

/** By note id, the taker that the chain has named, whoever holds that account. */
export const takers = /* @__PURE__ */ collection<{ accountId: HexId | null }>("taker", "chain");

/** Whether only the chain can say who took the note. */
export function needsTaker({ consumedBy }: NoteEntry): boolean {
  return consumedBy === undefined;
}

/** Asks the chain about the notes that a wallet, another device or someone else has spent, once for each. */
export async function findTakers(backend: Backend): Promise<Takers> {
  const { store, chain } = backend;
  const held = heldAccounts(backend);
  const spent = (await backend.part(NoteCache).read()).filter(needsTaker).map(({ id }) => id);
  const known = await takers.all(store);
  const unknown = held.size > 0 ? spent.filter((id) => !known.has(id)) : [];
  for await (const [id, accountId] of chain.takersOf(unknown)) {
    known.set(id, { accountId });
    await takers.save(store, id, { accountId });
  }
  return Object.fromEntries(
    spent.map((id) => {
      const taker = known.get(id)?.accountId;
      return [id, taker && held.has(taker) ? taker : null];
    }),
  );
}

/** The account that has spent a nullifier in block `from` or later, if any has. */
export async function spenderOf({ chain }: Backend, nullifier: string, from: number): Promise<HexId | null> {
  return (
    spenderAmong((await chain.blockThatSpent(nullifier, from))?.transactions, nullifier)?.accountId ?? null
  );
}
