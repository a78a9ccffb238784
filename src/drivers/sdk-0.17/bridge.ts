import type { BridgeOut, CustomNote } from "../../driver";
import { sdk } from "../common/load";
import { recipientIn } from "../common/new-notes";
import { take, toAccountId } from "../common/objects";

/** Only the SDK has the bridge's script, so it makes one note that is then taken apart. */
export function bridgeNote({ from, bridge, asset, network, address }: BridgeOut): CustomNote {
  const { EthAddress, FungibleAsset, Note, NoteAssets } = sdk();
  const assets = new NoteAssets([new FungibleAsset(toAccountId(asset.assetId), asset.amount)]);
  return take(
    Note.createB2AggNote(
      toAccountId(from),
      toAccountId(bridge),
      assets,
      network,
      EthAddress.fromBytes(address),
    ),
    (note) => ({
      ...recipientIn(note)!,
      from,
      assets: [asset],
      noteType: "public",
      tag: note.metadata().tag().asU32(),
      networkTarget: bridge,
    }),
  );
}
