import { bridge, type BridgeOptions } from "../../core/network-notes/bridge";
import type { NetworkNoteResult } from "../../core/network-notes/create";
import { useNetworkAction, type NetworkActionState } from "../network-action";

export interface UseBridgeResult extends NetworkActionState {
  /** Resolves once the note is submitted. `noteStatus` then says whether the node has run it. */
  bridge: (options: BridgeOptions) => Promise<NetworkNoteResult>;
}

/**
 * Sends tokens out to an Ethereum address, and follows them until the bridge has them.
 *
 * It needs SDK 0.17, and a network with a bridge. The Ethereum side is not tested. See
 * `docs/guides/network-notes.md`.
 *
 * @category Contracts
 * @example
 * ```tsx
 * type Props = {
 *   from: string;
 *   assetId: string;
 *   bridgeAccount: string;
 *   ethAddress: string;
 * };
 *
 * export function Withdraw(props: Props) {
 *   const {
 *     from,
 *     assetId,
 *     bridgeAccount,
 *     ethAddress: destinationAddress,
 *   } = props;
 *   const { bridge, noteStatus, error } = useBridge();
 *   const withdraw = () =>
 *     bridge({
 *       from,
 *       assetId,
 *       amount: 5n,
 *       bridgeAccount,
 *       destinationNetwork: 0,
 *       destinationAddress,
 *     });
 *   return (
 *     <button onClick={withdraw}>
 *       Withdraw ({error?.code ?? noteStatus ?? "not sent"})
 *     </button>
 *   );
 * }
 * ```
 */
export function useBridge(): UseBridgeResult {
  const [run, state] = useNetworkAction(bridge);
  return { bridge: run, ...state };
}
