/** The SDK's objects and calls, where they differ between its lines. */
import { feltsOf } from "../assembly.js";

const toFelts = (sdk, values) => new sdk.FeltArray(values.map((value) => new sdk.Felt(value)));

/** That of a standard payment to `payTo`, or else of a script without inputs. */
export function recipientOf(sdk, { serialNumber, script, payTo, inputs = [] }) {
  return new sdk.NoteRecipient(
    new sdk.Word(BigUint64Array.from(serialNumber ?? crypto.getRandomValues(new Uint32Array(4)), BigInt)),
    script ?? sdk.NoteScript.p2id(),
    new sdk.NoteInputs(toFelts(sdk, payTo ? feltsOf(payTo) : inputs)),
  );
}

/** A note under `tag`, or else under that of `to`. `like` is a note, or its details, whose assets and recipient it takes. */
export function noteOf(sdk, { from, to, tag, isPrivate, isForNetwork, assets = [], like, ...recipient }) {
  const id = (hex) => sdk.AccountId.fromHex(hex);
  const metadata = new sdk.NoteMetadata(
    id(from),
    isPrivate ? sdk.NoteType.Private : sdk.NoteType.Public,
    tag === undefined ? sdk.NoteTag.withAccountTarget(id(to)) : new sdk.NoteTag(tag),
  );
  return new sdk.Note(
    like?.assets() ??
      new sdk.NoteAssets(assets.map(({ assetId, amount }) => new sdk.FungibleAsset(id(assetId), amount))),
    isForNetwork
      ? metadata.withAttachment(
          sdk.NoteAttachment.newNetworkAccountTarget(id(to), sdk.NoteExecutionHint.always()),
        )
      : metadata,
    like?.recipient() ?? recipientOf(sdk, recipient),
  );
}

/** A request's builder. */
export const sending = (sdk, notes) =>
  new sdk.TransactionRequestBuilder().withOwnOutputNotes(
    new sdk.OutputNoteArray(notes.map((note) => sdk.OutputNote.full(note))),
  );

export const consumeRequest = async (_sdk, client, { notes }) => client.newConsumeTransactionRequest(notes);

export const newPrivateWallet = (sdk, client) => client.newWallet(sdk.AccountStorageMode.private(), true, 1);

/** Where a committed note's record lies in the chain. */
export function placeOf(record) {
  const location = record.inclusionProof().location();
  return { block: location.blockNum(), index: location.nodeIndexInBlock() };
}

export const hashOf = (sdk, felts) => [...sdk.Rpo256.hashElements(toFelts(sdk, felts)).toU64s()];

/** The SDK's own backup of a store. */
export const sdkDumpOf = (client) => client.exportStore();

/** A filter of a further kind, which no transaction of the sandbox matches. */
export const unmatchedFilter = (sdk) => sdk.TransactionFilter.expiredBefore(99);

/** The SDK's own client, in a store of its own, and how to fetch its private notes. */
export async function plainClient(sdk, rpcUrl, transportUrl) {
  const client = await sdk.WebClient.createClient(rpcUrl, transportUrl, undefined, "plain-sdk");
  return { client, fetchNotes: () => client.fetchAllPrivateNotes() };
}

export const schemeOf = (account) => /falcon|ecdsa/.exec(account.storage().getSlotNames().join())[0];
