import { faucetFacts } from "../../sdk/faucets";
import { sdk } from "../../sdk/load";
import { take, type Asset } from "../../sdk/objects";
import { collection } from "../../sdk/store/records";
import { storageModeOf, tryAccountId, type HexId } from "../../values/account-id";
import { ignore } from "../../values/async";
import type { Backend } from "../runtime/backend";

export interface AssetMetadata {
  /** The faucet's id, in hex. */
  assetId: string;
  symbol?: string;
  decimals?: number;
  maxSupply?: bigint;
  supply?: bigint;
  name?: string;
  logoUri?: string;
}

export interface AssetBalance extends AssetMetadata {
  amount: bigint;
}

/** Looks an asset up by any form of its faucet's id. */
export class AssetMap extends Map<string, AssetMetadata> {
  override get(id: string): AssetMetadata | undefined {
    return super.get(id) ?? super.get(tryAccountId(id) ?? id);
  }

  override has(id: string): boolean {
    return this.get(id) !== undefined;
  }
}

export function withMetadata(assets: readonly Asset[], metadata: AssetMap): AssetBalance[] {
  return assets.map((asset) => ({ ...metadata.get(asset.assetId), ...asset }));
}

/** What is known of other people's faucets, so that balances keep their units offline. */
const remembered = /* @__PURE__ */ collection<{ symbol: string; decimals: number }>("asset");

/** Fills `miden.assets`, from the store where it can and else from the node. */
export class AssetCache {
  private readonly loads = new Map<HexId, Promise<void>>();
  private readonly unfetched = new Set<HexId>();

  constructor(private readonly backend: Backend) {
    const { events } = backend.miden;
    const subscriptions = [
      events.on("change", (topics) => {
        for (const id of this.loads.keys()) {
          if (topics.has("all") || topics.has(`account:${id}`)) this.load(id).catch(ignore);
        }
      }),
      events.on("sync", () => {
        for (const id of [...this.unfetched]) void this.fetch(id);
      }),
    ];
    backend.signal.addEventListener("abort", () => subscriptions.forEach((unsubscribe) => unsubscribe()));
  }

  /** Resolves once what the store knows is in. The node's answer follows. */
  async ensure(ids: Iterable<HexId>): Promise<void> {
    await Promise.all([...new Set(ids)].map((id) => this.loads.get(id) ?? this.load(id)));
  }

  applyTokens(): void {
    for (const id of this.loads.keys()) this.set(id, null);
  }

  private load(id: HexId): Promise<void> {
    const load = async (): Promise<void> => {
      const held = await this.backend.accounts.read(id);
      if (held) return this.set(id, faucetFacts(held.account));
      this.set(id, (await remembered.get(this.backend.db, id)) ?? null);
      if (!this.backend.connection.sandbox && storageModeOf(id) !== "private") void this.fetch(id);
    };
    const loading = load();
    this.loads.set(id, loading);
    loading.catch(() => this.loads.delete(id));
    return loading;
  }

  private async fetch(id: HexId): Promise<void> {
    this.unfetched.delete(id);
    try {
      const { account } = await this.backend.engine.run("fetchAccount", id);
      const facts = account && take(sdk().Account.deserialize(account), faucetFacts);
      if (!facts) return;
      this.set(id, facts);
      await remembered.save(this.backend.db, id, { symbol: facts.symbol, decimals: facts.decimals });
    } catch {
      this.unfetched.add(id);
    }
  }

  private set(assetId: HexId, facts: Partial<AssetMetadata> | null): void {
    const { assets, settings } = this.backend.miden;
    const known = assets.getState().get(assetId);
    const { name, logoUri } = settings.tokens.get(assetId) ?? {};
    const next: AssetMetadata = { ...known, ...facts, assetId, name, logoUri };
    const fields = Object.keys(next) as (keyof AssetMetadata)[];
    if (known && fields.every((field) => known[field] === next[field])) return;
    assets.setState(new AssetMap(assets.getState()).set(assetId, next), true);
  }
}
