/** What can be read from a store's rows without the SDK, and so before it has loaded. */
import type { HexId } from "../values/account-id";
import type { Asset } from "../values/assets";
import type { Target } from "./connection";
import { compareMinor, SDK_VERSION } from "./load";
import { nodesChain, storesChain } from "./network/genesis";
import type { Holder } from "./records";
import { openDatabase } from "./tables/open";
import { readAccountRow, readStanding, readVault, storedSdkVersion } from "./tables/rows";

export function transactionStanding({ db }: Holder, id: string): ReturnType<typeof readStanding> {
  return readStanding(db, id);
}

/** Undefined unless the store holds the account. */
export async function storedAssets(
  { db }: Holder,
  id: HexId,
): Promise<{ assets: Asset[]; isLocked: boolean } | undefined> {
  const row = await readAccountRow(db, id);
  return row && { assets: await readVault(db, row), isLocked: row.locked };
}

/** Reads a store that the SDK has yet to open. Only one of this SDK's version, and of the node's chain, is read at all. */
export class StorePreview {
  private chain: Promise<string> | undefined;

  constructor(private readonly target: Target) {}

  async read<T>(work: (store: Holder) => Promise<T>): Promise<T | undefined> {
    const { rpcUrl, storeName } = this.target;
    const db = await openDatabase(storeName);
    try {
      if (!db || compareMinor((await storedSdkVersion(db)) ?? SDK_VERSION) !== 0) return undefined;
      const isSameChain = async (): Promise<boolean> =>
        !rpcUrl || (await (this.chain ??= nodesChain(rpcUrl))) === (await storesChain(db));
      const [value, isSame] = await Promise.all([work({ db }), isSameChain()]);
      return isSame ? value : undefined;
    } finally {
      db?.close();
    }
  }
}
