import type { AccountRef, BridgeOut, Network } from "../../driver";
import { formats } from "../../drivers";
import { parseAmount, type Amount } from "../../values/amounts";
import { parseInteger } from "../../values/arguments";
import { badField, inShort } from "../../values/errors";
import { parseEthAddress } from "../../values/eth-address";
import { missing } from "../accounts/track";
import { perform } from "../pipeline/call";
import type { TransactionOptions } from "../pipeline/plan";
import type { Miden } from "../runtime/miden";
import { parseTarget, requireNetwork, sendNetworkNote, type NetworkNoteResult } from "./create";

/** What goes out through the AggLayer's bridge, and to whom. */
export interface BridgeOptions extends TransactionOptions {
  /** The account that sends the tokens. */
  from: AccountRef;
  /** The network's bridge. It gets the tokens, so take its id only from the network's operator. */
  bridgeAccount: AccountRef;
  /** The token, by its faucet's id. */
  assetId: AccountRef;
  /** How much to send, in base units. */
  amount: Amount;
  /** The AggLayer's number for the other chain, which is not its chain id. Ethereum's is 0. */
  destinationNetwork: number;
  /** Who gets the tokens there, as `0x` and 40 hex digits. The zero address is refused. */
  destinationAddress: string;
}

/** A bridge leaves a note that it cannot take, and the price paid for it is lost. */
async function requireTaken(
  network: Network,
  { bridge, asset, network: destination }: BridgeOut,
): Promise<void> {
  const terms = await network.bridgeOf(bridge, asset.assetId).catch(missing(bridge, "bridgeAccount"));
  if (!terms) throw badField("bridgeAccount", `${bridge} is not a bridge.`);
  if (terms.isPaused)
    throw inShort(
      "The bridge is paused.",
      badField("bridgeAccount", "the bridge is paused.", "NOTE_NOT_CONSUMABLE"),
    );
  if (!terms.takesAsset)
    throw inShort(
      "The bridge does not take this token.",
      badField("assetId", `the bridge does not take ${asset.assetId}.`, "NOTE_NOT_CONSUMABLE"),
    );
  if (terms.network === destination) throw badField("destinationNetwork", `${destination} is this chain.`);
}

/** Sends tokens out to an address on another chain, in a note that the node gives to the bridge. */
export function bridge(miden: Miden, options: BridgeOptions): Promise<NetworkNoteResult> {
  return perform(miden, "bridge", options, (backend, call) => {
    const network = requireNetwork(backend, "The bridge");
    const out: BridgeOut = {
      from: backend.accountId(options.from, "from"),
      bridge: parseTarget(backend, options.bridgeAccount, "bridgeAccount"),
      asset: {
        assetId: backend.faucetId(options.assetId, "assetId"),
        amount: parseAmount(options.amount, "amount"),
      },
      network: parseInteger(options.destinationNetwork, "destinationNetwork", 0),
      address: parseEthAddress(options.destinationAddress, "destinationAddress"),
    };
    return sendNetworkNote(call, out.from, options, {
      field: "from",
      targetField: "bridgeAccount",
      pays: [{ to: out.bridge, assets: [out.asset] }],
      terms: ["bridge", out],
      note: () => requireTaken(network, out).then(() => formats().bridgeNote(out)),
    });
  });
}
