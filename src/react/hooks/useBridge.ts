import { bridge, type BridgeOptions } from "../../core/network-notes/bridge";
import type { NetworkNoteResult } from "../../core/network-notes/create";
import { useNetworkAction, type NetworkActionState } from "../network-action";

export interface UseBridgeResult extends NetworkActionState {
  /** Resolves once the note is submitted. `noteStatus` then says whether the node has run it. */
  bridge: (options: BridgeOptions) => Promise<NetworkNoteResult>;
}

/**
 * Sends tokens out to an Ethereum address, and follows them until the bridge has them. It needs SDK 0.17.
 *
 * @example
 * const { bridge } = useBridge();
 * await bridge({ from, bridgeAccount, assetId, amount: 5n, destinationNetwork: 0, destinationAddress });
 */
export function useBridge(): UseBridgeResult {
  const [run, state] = useNetworkAction(bridge);
  return { bridge: run, ...state };
}
