/** The script of a note that a stranger might send. */
import { feltsOf } from "../assembly.js";
import { CREATE_NOTE, paying, pushId, TO_ASSET } from "./assembly.js";

const create = (type = 0, tag = 0) => `push.1.2.3.4 push.${type} push.${tag} ${CREATE_NOTE}`;
const take = ({ assetId, amount }, ...kind) =>
  `${create(...kind)} ${paying(`push.${amount} ${pushId(assetId)} ${TO_ASSET}`)}`;

/** A note cannot read the vault here. */
export const WHEN = {
  always: () => "push.1",
  inCompany: () => "exec.tx::get_num_input_notes neq.1",
  notFirst: () =>
    "push.0 exec.input_note::get_serial_number exec.active_note::get_serial_number exec.word::eq not",
  oddBlock: () => "exec.tx::get_reference_block_number is_odd",
  fromBlock: ({ block }) => `exec.tx::get_reference_block_number gte.${block}`,
  isTarget: ({ to }) => `exec.active_account::get_id drop eq.${feltsOf(to)[1]}`,
};

const DOES = {
  nothing: () => "nop",
  take: (terms) => take(terms),
  createNote: () => `${create()} drop`,
  writeStorage: () => "call.counter_contract::increment_count",
  fail: () => "push.0 assert",
  dawdle: () => "push.30000 push.1 while.true sub.1 dup neq.0 end drop",
  loop: () => "push.1 while.true push.1 end",
  /** Asks for the signature while all is still well, and then takes. */
  signFirst: (terms) =>
    `push.0.0.0.0.0.0 exec.auth::create_tx_summary exec.auth::hash_and_insert_tx_summary emit.UNAUTHORIZED ${take(terms)}`,
};

export const strangersScript = ({ when = "always", does = "nothing", carries, ...terms }) => `
use external_contract::counter_contract
use miden::core::sys
use miden::core::word
use miden::protocol::active_account
use miden::protocol::active_note
use miden::protocol::input_note
use miden::protocol::tx
use miden::standards::auth
use miden::standards::wallets::basic
const UNAUTHORIZED = event("miden::protocol::auth::unauthorized")
@note_script
pub proc main
  dropw ${carries ? "exec.basic::move_note_assets_to_account" : ""}
  ${WHEN[when](terms)} if.true ${DOES[does](terms)} end
  exec.sys::truncate_stack
end`;
