/** A `TransactionFilter` has no accessor and works for one call only, while a hook needs it after every sync. */
import type { TransactionFilter } from "@miden-sdk/miden-sdk";
import type { FilterDescription } from "../../driver";
import { withScratchStore } from "../../platform/scratch";
import { badField } from "../../values/errors";
import { Connection } from "../common/connection";
import type { Context } from "../common/context";
import { assume } from "../common/internals/assume";
import { connections } from "../common/internals/dexie";
import { refill, type Pointer } from "../common/internals/refill";
import { sdk } from "../common/load";
import { bareTables } from "../common/tables/rows";

const described = new WeakMap<TransactionFilter, FilterDescription>();
const learning = new WeakMap<TransactionFilter, Promise<void>>();
let marks = 0;

function noted(filter: TransactionFilter, description: FilterDescription): TransactionFilter {
  described.set(filter, description);
  return filter;
}

/** From here on, a filter is noted as it is made. */
export function recordFilters(): void {
  const { TransactionFilter: Filter } = sdk();
  const { all, uncommitted, ids } = Filter;
  Filter.all = () => noted(all(), { kind: "all" });
  Filter.uncommitted = () => noted(uncommitted(), { kind: "uncommitted" });
  Filter.ids = (given) => {
    const texts = given.map((id) => id.toHex());
    return noted(ids(given), { kind: "ids", ids: texts });
  };
}

export function describeFilter(filter: TransactionFilter): FilterDescription {
  if (described.has(filter)) return described.get(filter)!;
  if (!(filter instanceof sdk().TransactionFilter) || !(filter as unknown as Pointer).__wbg_ptr)
    throw badField("filter", "it is not a TransactionFilter, or an SDK call has consumed it.");
  return describeFilter(noted(filter, { kind: "unread", mark: ++marks }));
}

/** Runs a filter on an empty store, and sees what that is asked. */
async function watch(storeName: string, filter: TransactionFilter): Promise<FilterDescription> {
  const client = await new Connection({ rpcUrl: null, storeName }).open();
  let seen: FilterDescription = { kind: "all" };
  const asked = (description: FilterDescription): object => (
    (seen = description),
    { toArray: async () => [] }
  );
  try {
    const table = connections()
      .find(({ name }) => name === storeName)
      ?.table?.("transactions");
    assume(table, "the SDK's store is a Dexie database");
    Object.assign(table, {
      filter: () => asked({ kind: "uncommitted" }),
      where: () => ({ anyOf: (ids: string[]) => asked({ kind: "ids", ids: ids.filter(Boolean) }) }),
    });
    await client.getTransactions(filter);
    return seen;
  } finally {
    client.free();
  }
}

/** For a filter that an app has made before the driver had loaded. */
export function learnFilter({ db }: Context, filter: TransactionFilter): Promise<void> {
  async function learn(): Promise<void> {
    const seen = await withScratchStore(db, await bareTables(db), (storeName) => watch(storeName, filter));
    const { TransactionFilter: Filter, TransactionId } = sdk();
    const equal =
      seen.kind === "ids"
        ? Filter.ids(seen.ids.map((id) => TransactionId.fromHex(id)))
        : Filter[seen.kind as "all"]();
    refill(noted(filter, seen), equal);
  }
  if (!learning.has(filter)) learning.set(filter, learn());
  return learning.get(filter)!;
}
