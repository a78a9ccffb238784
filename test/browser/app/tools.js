/** Steps that need SDK objects, which cannot cross between the test and the page. */
import * as core from "miden-hooks/core";
import { COUNTER_LIBRARY, INCREMENT } from "../../counter";
import {
  BEARER_NOTE,
  buildPackages,
  consumeRequest,
  FEE_TAG,
  foreignCall,
  foreignScoreCall,
  newPrivateWallet,
  noteOf,
  OTHER_PARCEL_CODE,
  placeOf,
  plainClient,
  scoreKeyOf,
  sending,
  TALLY,
} from "../../drivers/app";

import { PARCEL } from "../../typed-notes";
import { buildNote, prepareNotes } from "../../strangers";

const loadSdk = () => import("@miden-sdk/miden-sdk");
const increment = () => core.defineNote(INCREMENT);
let controller, strangersRuntime, prepared, proven, isSyncing, slowPayment;

async function prepare(specs) {
  strangersRuntime ??= core.createMiden(window.app.config);
  return (prepared = await prepareNotes({ sdk: await loadSdk(), core, miden: strangersRuntime }, specs));
}

export const tools = {
  /** Whether a transaction is written to the store, and not yet marked as sent. */
  async isApplying() {
    const answer = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const db = await answer(indexedDB.open(window.app.miden.client.storeIdentifier()));
    const rows = await answer(db.transaction("settings").objectStore("settings").getAll());
    db.close();
    return rows.some(
      ({ key, value }) => key.includes("/journal/") && new TextDecoder().decode(value).includes('"applying"'),
    );
  },

  /** Starts a send that `abort` can stop. */
  abortableSend(options) {
    controller = new AbortController();
    return window.app.send.send({ ...options, signal: controller.signal });
  },
  abort: () => controller.abort(),

  /** Syncs without a pause. */
  keepSyncing() {
    const rest = () => new Promise((resolve) => setTimeout(resolve, 100));
    const next = () => isSyncing && window.app.miden.sync().catch(rest).then(next);
    isSyncing = true;
    next();
    next();
    return window.app.miden.sync();
  },
  stopSyncing: () => void (isSyncing = false),

  /** Resolves once a keyed payment waits in its builder, which `finishPaying` lets go on. */
  async startPayingSlowly({ from, to, assetId, amount }, idempotencyKey) {
    const sdk = await loadSdk();
    const [payer, payee, asset] = [from, to, assetId].map((id) => sdk.AccountId.fromHex(id));
    await new Promise((isWaiting) => {
      slowPayment = {};
      const gate = new Promise((open) => (slowPayment.open = open));
      const request = async (client) => {
        const built = await client.newSendTransactionRequest(
          payer,
          payee,
          asset,
          sdk.NoteType.Public,
          amount,
        );
        isWaiting();
        await gate;
        return built;
      };
      slowPayment.outcome = window.app.transaction.execute({ accountId: from, request, idempotencyKey });
      slowPayment.outcome.catch(isWaiting);
    });
  },
  finishPaying() {
    slowPayment.open();
    return slowPayment.outcome;
  },

  /** Calls an action, and at one of its stages another function of the app. */
  atStage(stage, [then, ...args], path, options) {
    let isDue = true;
    const onStage = (reached) => {
      if (reached === stage && isDue) window.call(then, args);
      isDue &&= reached !== stage;
    };
    const [hook, action] = path.split(".");
    return window.app[hook][action]({ ...options, onStage });
  },

  /** Makes the note of a file again under another tag. It keeps its id. */
  async sendUnderTag(accountId, file, tag) {
    const sdk = await loadSdk();
    const like = sdk.NoteFile.deserialize(file).noteDetails();
    const request = sending(sdk, [noteOf(sdk, { from: accountId, isPrivate: true, tag, like })]).build();
    return window.app.transaction.execute({ accountId, request });
  },

  /** Pays in a note that looks like a fee, and lets nothing leave. */
  async payAsFee({ from, to, assetId, amount }) {
    const sdk = await loadSdk();
    const note = noteOf(sdk, { from, tag: FEE_TAG, payTo: to, assets: [{ assetId, amount }] });
    return window.app.transaction.execute({
      accountId: from,
      request: sending(sdk, [note]).build(),
      maxOut: [],
    });
  },

  async strangerSends(specs) {
    await (await prepare(specs)).submit();
    return prepared.ids;
  },
  /** Posts notes to the transport that are not on chain. `strangerCommits` puts some of them there. */
  async strangerPosts(specs) {
    for (const note of (await prepare(specs)).notes) await window.app.miden.client.sendPrivateNote(note);
    return prepared.ids;
  },
  strangerCommits: (indexes) => prepared.submit(indexes.map((index) => prepared.notes[index])),

  /** The client's own steps, with one proof that can be submitted again and again. */
  async proveSend({ from, to, assetId, amount }) {
    const [sdk, { client }] = [await loadSdk(), window.app.miden];
    const [payer, payee, asset] = [from, to, assetId].map((id) => sdk.AccountId.fromHex(id));
    const result = await client.executeTransaction(
      payer,
      await client.newSendTransactionRequest(payer, payee, asset, sdk.NoteType.Public, amount),
    );
    proven = { result, proof: await client.proveTransaction(result) };
  },
  async submitProof() {
    const { client } = window.app.miden;
    await client.applyTransaction(
      proven.result,
      await client.submitProvenTransaction(proven.proof, proven.result),
    );
  },
  /** These two make requests that the library cannot give an expiry. */
  async customSend({ from, to, assetId, amount }) {
    const sdk = await loadSdk();
    const note = await buildNote({ sdk }, from, {
      to,
      payTo: to,
      isPrivate: true,
      carries: { assetId, amount },
    });
    const request = sending(sdk, [note])
      .withScriptArg(new sdk.Word(new BigUint64Array(4)))
      .build();
    return window.app.transaction.execute({ accountId: from, request });
  },
  async customConsume({ accountId, notes: [id] }) {
    const sdk = await loadSdk();
    const request = async (client) =>
      consumeRequest(sdk, client, { accountId, notes: [(await client.getInputNote(id)).toNote()] });
    return window.app.transaction.execute({ accountId, request });
  },

  async waitingAmounts(accountId) {
    const notes = await window.app.waits.waitForConsumableNotes({ accountId, minCount: 0 });
    return notes.map((note) => core.getNoteSummary(note).assets[0].amount);
  },
  async allNotes() {
    const sdk = await loadSdk();
    const records = await window.app.miden.client.getInputNotes(new sdk.NoteFilter(sdk.NoteFilterTypes.All));
    return records
      .filter((record) => record.inclusionProof() || record.isConsumed())
      .map((record) => ({
        amount: record.details().assets().fungibleAssets()[0].amount(),
        isSpent: record.isConsumed(),
      }));
  },
  getClaim: (code) => core.getClaim((strangersRuntime ??= core.createMiden(window.app.config)), code),
  async claim({ code, ...options }) {
    await window.app.showCode(code);
    return window.app.claim.claim(options);
  },
  hexOf: async (address) => (await loadSdk()).Address.fromBech32(address).accountId().toString(),
  /** The lowest balance shown while auto-consume was on. */
  lowestBalance: () => window.app.balances.reduce((lowest, amount) => (amount < lowest ? amount : lowest)),
  async notesCreatedBy(accountId) {
    const records = await window.app.miden.client.getTransactions((await loadSdk()).TransactionFilter.all());
    const own = records.filter((record) => record.accountId().toString() === accountId);
    return own.flatMap((record) => record.outputNotes().notes()).length;
  },

  async simulateSend({ from, to, assetId, amount, skipSync }) {
    const sdk = await loadSdk();
    const [payer, payee, asset] = [from, to, assetId].map((id) => sdk.AccountId.fromHex(id));
    const request = (client) =>
      client.newSendTransactionRequest(payer, payee, asset, sdk.NoteType.Public, amount);
    return window.app.simulate.simulate({ accountId: from, request, skipSync });
  },

  /** Gives the account of a signer that connects later a storage map with an entry. */
  async equipSigner() {
    const sdk = await loadSdk();
    const word = (value) => new sdk.Word(new BigUint64Array(4).fill(value));
    const map = new sdk.StorageMap();
    map.insert(word(1n), word(2n));
    const slots = [sdk.StorageSlot.map("tests::extra::entries", map)];
    const code = "pub proc idle push.7 drop end";
    window.app.signing.components = [await window.app.compile.component({ code, slots })];
  },

  /** Notes with the parcel's inputs and another script, and with its script and other inputs. */
  sendLookAlikes(accountId, to, inputs) {
    const note = (changes, values) => ({
      type: core.defineNote({ ...PARCEL, ...changes }),
      to,
      inputs: values,
      noteType: "public",
    });
    const notes = [
      note({ code: OTHER_PARCEL_CODE }, inputs),
      note({ inputs: { count: "felt" } }, { count: 1n }),
    ];
    return window.app.batch.batch({ accountId, notes });
  },

  /** Runs an action of `miden-hooks/core` with the package's contract, or with its note. */
  async withPackage(action, options) {
    strangersRuntime ??= core.createMiden(window.app.config);
    const { component, note } = await buildPackages(await loadSdk(), window.app.miden.client);
    const definition =
      action === "sendNote"
        ? core.defineNote({ package: new File([note], "note.masp"), inputs: { by: "felt" } })
        : core.defineContract({ ...TALLY, package: URL.createObjectURL(new Blob([component])) });
    return core[action](strangersRuntime, definition, options);
  },

  accountTag: core.accountTag,
  pswapTag: core.pswapTag,
  deployNetworkCounter: ({ price, ...options }) =>
    window.app.deploy.deploy({ networkNotes: [{ script: increment(), price }], ...options }),
  sendIncrement: (options) => window.app.networkNote.createNetworkNote({ script: increment(), ...options }),
  sendBearerNote: ({ from, to, ...asset }) =>
    window.app.batch.batch({
      accountId: from,
      notes: [{ type: core.defineNote({ code: BEARER_NOTE }), to, assets: [asset], noteType: "public" }],
    }),

  async placeOfSent(noteId) {
    await window.app.miden.sync();
    return placeOf(await window.app.miden.client.getOutputNote(noteId));
  },

  /** Fires sends in one tick. */
  sendAtOnce: (sends) => Promise.all(sends.map((options) => window.app.send.send(options))),

  async foreignCount(accountId, contractId, options) {
    const script = await window.app.compile.txScript({
      code: foreignCall(contractId, "get_count"),
      libraries: [COUNTER_LIBRARY],
    });
    return (
      await window.app.program.execute({ accountId, script, foreignAccounts: [contractId], ...options })
    ).stack[0];
  },

  /** The caller's own entry in the contract's map. */
  async foreignScore(accountId, contractId) {
    const key = scoreKeyOf(accountId);
    const script = await window.app.compile.txScript({
      code: foreignScoreCall(contractId, accountId),
      libraries: [COUNTER_LIBRARY],
    });
    const foreignAccounts = [
      { id: contractId, storage: { [`${COUNTER_LIBRARY.namespace}::scores`]: [key] } },
    ];
    return (await window.app.program.execute({ accountId, script, foreignAccounts })).stack[0];
  },

  /** Sends a public note without assets whose script is `code`. */
  async sendScript(from, to, code, isForNetwork) {
    const sdk = await loadSdk();
    const script = await window.app.compile.noteScript({ code, libraries: [COUNTER_LIBRARY] });
    const request = sending(sdk, [noteOf(sdk, { from, to, script, isForNetwork })]).build();
    return window.app.transaction.execute({ accountId: from, request });
  },

  /** The SDK's own client, in a store of its own. */
  async plainClient(rpcUrl, transportUrl) {
    const sdk = await loadSdk();
    const { client, fetchNotes } = await plainClient(sdk, rpcUrl, transportUrl);
    const wallet = await newPrivateWallet(sdk, client);
    tools.plainReceive = async () => {
      await fetchNotes();
      return client.getInputNotes(new sdk.NoteFilter(sdk.NoteFilterTypes.All));
    };
    tools.plainDeliver = async (bytes, to) => {
      const file = sdk.NoteFile.deserialize(bytes);
      const address = sdk.Address.fromAccountId(sdk.AccountId.fromHex(to));
      await client.sendPrivateNote(file.note(), address, file.inclusionProof());
    };
    return wallet;
  },
};
