/** The SDK's objects and calls, where they differ between its lines. */
import { feltsOf } from "../assembly.js";

const toFelts = (sdk, values) => new sdk.FeltArray(values.map((value) => new sdk.Felt(value)));

export function recipientOf(sdk, { serialNumber, script, payTo, inputs = [] }) {
  return new sdk.NoteRecipient(
    new sdk.Word(BigUint64Array.from(serialNumber ?? crypto.getRandomValues(new Uint32Array(4)), BigInt)),
    script ?? sdk.NoteScript.p2id(),
    new sdk.NoteStorage(toFelts(sdk, payTo ? [...feltsOf(payTo), 0n, 0n] : inputs)),
  );
}

export function noteOf(sdk, { from, to, tag, isPrivate, isForNetwork, assets = [], like, ...recipient }) {
  const id = (hex) => sdk.AccountId.fromHex(hex);
  return sdk.Note.withAttachments(
    like?.assets() ??
      new sdk.NoteAssets(assets.map(({ assetId, amount }) => new sdk.FungibleAsset(id(assetId), amount))),
    new sdk.NoteMetadata(
      id(from),
      isPrivate ? sdk.NoteType.Private : sdk.NoteType.Public,
      tag === undefined ? sdk.NoteTag.withAccountTarget(id(to)) : new sdk.NoteTag(tag),
    ),
    like?.recipient() ?? recipientOf(sdk, recipient),
    isForNetwork ? [new sdk.NetworkAccountTarget(id(to)).toAttachment()] : [],
  );
}

export const sending = (sdk, notes) =>
  new sdk.TransactionRequestBuilder().withOwnOutputNotes(
    new sdk.NoteArray(notes.map((note) => sdk.Note.deserialize(note.serialize()))),
  );

export const consumeRequest = (sdk, client, { notes, accountId }) =>
  client.newConsumeTransactionRequest(notes, sdk.AccountId.fromHex(accountId));

export const newPrivateWallet = (sdk, client) => client.newWallet(sdk.AccountStorageMode.private(), 1);

export function placeOf(record) {
  const location = record.inclusionProof().location();
  return { block: location.blockNum(), index: location.blockNoteTreeIndex() };
}

export const hashOf = (sdk, felts) => [...sdk.Poseidon2.hashElements(toFelts(sdk, felts)).toU64s()];

export const sdkDumpOf = (client) => client.exportStore();

export const unmatchedFilter = (sdk) =>
  sdk.TransactionFilter.ids([sdk.TransactionId.fromHex(`0x${"01".repeat(32)}`)]);

export async function plainClient(sdk, rpcUrl, transportUrl) {
  const client = await sdk.WasmWebClient.createClient(rpcUrl, transportUrl, undefined, "plain-sdk");
  // A note has no id until a sync has found it on chain.
  return { client, fetchNotes: () => client.fetchPrivateNotes().then(() => client.syncState()) };
}

export const schemeOf = (account) =>
  ({ 1: "ecdsa", 2: "falcon" })[
    account.storage().raw.getItem("miden::standards::auth::singlesig::scheme").toU64s()[0]
  ];

/** The SDK's own request for a public partial swap. Each side is a faucet's id and an amount. */
export function orderRequest(
  sdk,
  client,
  maker,
  [offered, amount],
  [requested, price],
  paybackType = "Public",
) {
  const id = (hex) => sdk.AccountId.fromHex(hex);
  const { NoteType } = sdk;
  return client.newPswapCreateTransactionRequest(
    id(maker),
    id(offered),
    amount,
    id(requested),
    price,
    NoteType.Public,
    NoteType[paybackType],
  );
}
