/** Notes that a stranger might send, shared by the suites. */
import { feltsOf } from "./ids.js";
import { COUNTER_LIBRARY } from "./counter.js";

const felts = (id) => feltsOf(id).join(".");
const CREATE = "push.1.2.3.4 push.2 push.0 exec.output_note::create";

/** When a script acts. Each leaves 0 or 1 on the stack. */
export const WHEN = {
  always: () => "push.1",
  inCompany: () => "exec.tx::get_num_input_notes neq.1",
  notFirst: () =>
    "push.0 exec.input_note::get_serial_number exec.active_note::get_serial_number exec.word::eq not",
  oddBlock: () => "exec.tx::get_block_number is_odd",
  fromBlock: ({ block }) => `exec.tx::get_block_number gte.${block}`,
  /** The sender's own SDK tries the notes that it has made, so an endless one must spare it. */
  isTarget: ({ to }) => `exec.active_account::get_id swap drop eq.${BigInt(to.slice(0, 18))}`,
  richer: ({ assetId, balance }) => `push.${felts(assetId)} exec.active_account::get_balance gt.${balance}`,
};

/** What it then does. */
const DOES = {
  nothing: () => "nop",
  take: ({ assetId, amount }) =>
    `${CREATE} padw padw push.0.0.0 movup.11 push.${amount}.0.${felts(assetId)}
     call.wallet::move_asset_to_note dropw dropw dropw dropw`,
  createNote: () => `${CREATE} drop`,
  writeStorage: () => "call.counter_contract::increment_count",
  fail: () => "push.0 assert",
  dawdle: () => "push.30000 push.1 while.true sub.1 dup neq.0 end drop",
  loop: () => "push.1 while.true push.1 end",
  /** Asks for the signature while all is still well, and then takes. */
  signFirst: (terms) =>
    `padw exec.auth::create_tx_summary exec.auth::adv_insert_hqword exec.auth::hash_tx_summary
     emit.UNAUTHORIZED ${DOES.take(terms)}`,
};

/** With `carries`, the script first hands over the note's own assets. */
const script = ({ when = "always", does = "nothing", carries, ...terms }) => `
use external_contract::counter_contract
use miden::core::sys
use miden::core::word
use miden::protocol::active_account
use miden::protocol::active_note
use miden::protocol::input_note
use miden::protocol::output_note
use miden::protocol::tx
use miden::standards::auth
use miden::standards::wallets::basic->wallet
const UNAUTHORIZED = event("miden::auth::unauthorized")
begin
  dropw ${carries ? "exec.wallet::add_assets_to_account" : ""}
  ${WHEN[when](terms)} if.true ${DOES[does](terms)} end
  exec.sys::truncate_stack
end`;

/**
 * A note under the tag of `to`. It is a standard payment to `payTo`, or else has the script that `spec` describes.
 * Notes with the same `serial` have the same id.
 */
export async function buildNote(
  { sdk, core, miden },
  from,
  { to, payTo, carries, isPrivate, serial, ...spec },
) {
  const id = (hex) => sdk.AccountId.fromHex(hex);
  const word = serial ? [0, 0, 0, serial] : crypto.getRandomValues(new Uint32Array(4));
  const inputs = payTo ? felts(payTo).split(".") : [];
  return new sdk.Note(
    new sdk.NoteAssets(carries ? [new sdk.FungibleAsset(id(carries.assetId ?? from), carries.amount)] : []),
    new sdk.NoteMetadata(
      id(from),
      isPrivate ? sdk.NoteType.Private : sdk.NoteType.Public,
      sdk.NoteTag.withAccountTarget(id(to)),
    ),
    new sdk.NoteRecipient(
      new sdk.Word(BigUint64Array.from(word, BigInt)),
      payTo
        ? sdk.NoteScript.p2id()
        : await core.compileNoteScript(miden, {
            code: script({ ...spec, to, carries }),
            libraries: [COUNTER_LIBRARY],
          }),
      new sdk.NoteInputs(new sdk.FeltArray(inputs.map((input) => new sdk.Felt(BigInt(input))))),
    ),
  );
}

export const sendingRequest = (sdk, notes) =>
  new sdk.TransactionRequestBuilder()
    .withOwnOutputNotes(new sdk.OutputNoteArray(notes.map((note) => sdk.OutputNote.full(note))))
    .build();

/**
 * Makes notes from a new account: a faucet if they carry anything, else a wallet. `submit` puts them on chain without
 * applying them to the store, so that even the sandbox's one store meets them as a stranger's.
 */
export async function prepareNotes(tools, specs) {
  const { sdk, core, miden } = tools;
  const account = specs.some(({ carries }) => carries)
    ? await core.createFaucet(miden, { tokenSymbol: "BAIT", maxSupply: 10_000n, authScheme: "ecdsa" })
    : await core.createWallet(miden, { authScheme: "ecdsa" });
  const from = account.id().toString();
  const notes = [];
  for (const spec of specs) notes.push(await buildNote(tools, from, spec));
  return {
    from,
    notes,
    ids: notes.map((note) => note.id().toString()),
    async submit(chosen = notes) {
      await miden.sync();
      const backend = await miden.ready();
      const result = await backend.client.executeTransaction(account.id(), sendingRequest(sdk, chosen));
      const proof = (await backend.client.proveTransaction(result)).serialize();
      await backend.lock("store", () =>
        backend.chain.submit({ result: result.serialize() }, { bytes: proof }),
      );
    },
  };
}

/** An id that shares the tag of `id`, and differs in one digit. */
export const neighbourOf = (id) => `${id.slice(0, -1)}${id.endsWith("0") ? "1" : "0"}`;
