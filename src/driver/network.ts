/** What a chain has from protocol 0.17 on: an allowlist, and accounts for which the node runs notes at a price. */
import type { HexId } from "../values/account-id";
import type { Asset } from "../values/assets";

export interface Network {
  /** Whether a new account may make its first transaction. */
  admits(id: HexId): Promise<boolean>;
  register(id: HexId, invitation: string): Promise<void>;
  /** Null unless `target` is a network account that the node serves. It rejects if the chain lacks the account. */
  termsOf(target: HexId, scriptRoot: string, feeAssetId: HexId): Promise<NetworkTerms | null>;
  /** Null unless `id` is a bridge. */
  bridgeOf(id: HexId, assetId: HexId): Promise<BridgeTerms | null>;
  /** What has come of the node's tries to run a note. Null if it knows of no such note. */
  attemptsAt(noteId: string): Promise<Attempts | null>;
  /** The values of the first attachment of each of these notes that the chain has. Even a private note shows them. */
  attachedTo(noteIds: string[]): Promise<bigint[][]>;
}

export interface NetworkTerms {
  takesScript: boolean;
  /** In the token of the fees. Null if the account works it out in a way of its own. */
  price: bigint | null;
}

export interface BridgeTerms {
  /** The number by which the AggLayer knows this chain. */
  network: number;
  takesAsset: boolean;
  isPaused: boolean;
}

export interface Attempts {
  count: number;
  lastError: string | null;
  isConsumed: boolean;
  isGivenUp: boolean;
}

export interface BridgeOut {
  from: HexId;
  bridge: HexId;
  asset: Asset;
  network: number;
  address: Uint8Array;
}
