/** The script of a note that a stranger might send. */
import { feltsOf } from "../assembly.js";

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
export const strangersScript = ({ when = "always", does = "nothing", carries, ...terms }) => `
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
