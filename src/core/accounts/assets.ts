import { createStore, type StoreApi } from "zustand/vanilla";
import type { TokenFacts } from "../../driver";
import { protocol } from "../../drivers";
import { collection } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import type { Asset } from "../../values/assets";
import { ignore } from "../../values/async";
import { stringifyJson } from "../../values/json";
import type { Backend, Host } from "../runtime/backend";
import { AccountMap, isPrivateId } from "../runtime/ids";
import { AccountCache } from "./read";

/** What is known of a token. A private faucet of someone else's tells nothing. */
export interface AssetMetadata {
  /** The faucet's id, in hex. */
  assetId: string;
  /** Its short name, such as GOLD. Anyone can give a token any symbol, so tell tokens apart by `assetId`. */
  symbol?: string;
  /** How many digits of an amount in base units stand after the point. */
  decimals?: number;
  /** The most that its faucet can issue, in base units. */
  maxSupply?: bigint;
  /** What its faucet has issued, in base units. */
  supply?: bigint;
  /** Its full name. This is its owner's word unless `config.tokens` has one, so show it as text. */
  name?: string;
  /** What its owner says of it. Show it as text. */
  description?: string;
  /** From the chain, this is an `https:` or `ipfs:` URL. Loading it shows the user's IP address to its host. */
  logoUri?: string;
  /** Its owner's page, as an `https:` or `ipfs:` URL. */
  link?: string;
}

/** An amount in base units, with what is known of its token. */
export interface AssetBalance extends AssetMetadata {
  /** In base units. */
  amount: bigint;
}

export type AssetMap = AccountMap<AssetMetadata>;

export function withMetadata(assets: readonly Asset[], metadata: AssetMap): AssetBalance[] {
  return assets.map((asset) => ({ ...metadata.get(asset.assetId), ...asset }));
}

/** A token's metadata may come from the node after a read has ended. */
export function refreshMetadata(assets: readonly AssetBalance[], metadata: AssetMap): AssetBalance[] {
  return assets.map((asset) => ({ ...asset, ...metadata.get(asset.assetId) }));
}

/** So that balances keep their units offline, and before the SDK has loaded. */
export const rememberedAssets = /* @__PURE__ */ collection<Omit<TokenFacts, "supply" | "maxSupply">>(
  "asset",
  "both",
);

/** Every asset seen so far. It can be read before the store opens. */
export class KnownAssets {
  readonly state: StoreApi<AssetMap> = createStore(() => new AccountMap());
  /** The public tokens whose decimals the node has yet to give. */
  readonly awaited: StoreApi<Record<string, boolean>> = createStore(() => ({}));
  private readonly facts = new Map<HexId, Partial<AssetMetadata>>();

  constructor(private readonly miden: Host) {}

  /** A faucet decides its units, and `config.tokens` its name and logo. */
  add(assetId: HexId, facts: Partial<AssetMetadata> | null): void {
    const known = this.state.getState().get(assetId);
    this.facts.set(assetId, { ...this.facts.get(assetId), ...facts });
    const own = this.facts.get(assetId)!;
    const {
      name = own.name,
      logoUri = own.logoUri,
      symbol,
      decimals,
    } = this.miden.settings.tokens.get(assetId) ?? {};
    const next: AssetMetadata = { symbol, decimals, ...own, assetId, name, logoUri };
    const fields = Object.keys(next) as (keyof AssetMetadata)[];
    if (known && fields.every((field) => known[field] === next[field])) return;
    this.state.setState(new AccountMap(this.state.getState()).set(assetId, next), true);
  }
}

/** Fills `KnownAssets`, from the store where it can and else from the node. */
export class AssetCache {
  private readonly loads = new Map<HexId, Promise<void>>();
  private readonly fetches = new Map<HexId, Promise<void>>();
  private readonly unfetched = new Set<HexId>();

  constructor(private readonly backend: Backend) {
    backend.on("change", (topics) => {
      for (const id of this.loads.keys()) {
        if (topics.has("all") || topics.has(`account:${id}`)) this.load(id).catch(ignore);
      }
    });
    backend.on("sync", () => {
      for (const id of [...this.unfetched]) this.fetch(id);
    });
    backend.on("configured", () => {
      for (const id of this.loads.keys()) this.set(id, null);
    });
  }

  /** Gives all that is known, once what the store knows of these is in. The node's answer follows. */
  async ensure(ids: Iterable<HexId>): Promise<AssetMap> {
    await Promise.all([...new Set(ids)].map((id) => this.loads.get(id) ?? this.load(id)));
    return this.backend.miden.part(KnownAssets).state.getState();
  }

  /** The same, but a token whose decimals are unknown also waits for the node to answer or fail. */
  async complete(ids: HexId[]): Promise<AssetMap> {
    const known = await this.ensure(ids);
    await Promise.all(ids.map(async (id) => known.get(id)?.decimals ?? this.fetches.get(id)));
    return this.ensure(ids);
  }

  private load(id: HexId): Promise<void> {
    const load = async (): Promise<void> => {
      const held = await this.backend.part(AccountCache).read(id);
      const facts = held?.token ?? null;
      if (facts) await this.remember(id, facts).catch(ignore);
      if (held) return this.set(id, facts);
      this.set(id, (await rememberedAssets.get(this.backend.store, id)) ?? null);
      if (this.backend.chain.facts.isShared && !isPrivateId(id)) this.fetch(id);
    };
    const loading = load();
    this.loads.set(id, loading);
    loading.catch(() => this.loads.delete(id));
    return loading;
  }

  private fetch(id: HexId): void {
    const { awaited } = this.backend.miden.part(KnownAssets);
    const ask = async (): Promise<void> => {
      const facts = (await this.backend.chain.fetchAccount(id))?.token;
      if (facts) this.set(id, facts);
      awaited.setState({ [id]: false });
      if (facts) await this.remember(id, facts);
    };
    this.unfetched.delete(id);
    if (awaited.getState()[id] === undefined) awaited.setState({ [id]: true });
    const fetching = ask().catch((error: unknown) => {
      this.unfetched.add(id);
      // A faucet that is not on chain yet has issued nothing.
      if (protocol.says(error, "notOnChain")) awaited.setState({ [id]: false });
    });
    this.fetches.set(id, fetching);
  }

  private async remember(id: HexId, facts: TokenFacts): Promise<void> {
    const { store } = this.backend;
    const lasting = { ...facts, supply: undefined, maxSupply: undefined };
    if (stringifyJson(await rememberedAssets.get(store, id)) !== stringifyJson(lasting))
      await rememberedAssets.save(store, id, lasting);
  }

  private set(assetId: HexId, facts: Partial<AssetMetadata> | null): void {
    this.backend.miden.part(KnownAssets).add(assetId, facts);
  }
}
