/** What can be read from a store's rows without the SDK, and so before it has loaded. */
import type { Holder } from "./records";
import { readStanding } from "./tables/rows";

export function transactionStanding({ db }: Holder, id: string): ReturnType<typeof readStanding> {
  return readStanding(db, id);
}
