/** The Assembly that the suites run. */
import { feltsOf } from "../assembly.js";

/** Pushes an id, with its suffix on top. */
export const pushId = (id) => `push.${feltsOf(id).toReversed().join(".")}`;

export const txScriptOf = (body, head = "") => `${head}\n@transaction_script pub proc main ${body} end`;
export const noteScriptOf = (body, head = "") => `${head}\n@note_script pub proc main ${body} end`;

export const isAccount = (id) => `exec.::miden::protocol::active_account::get_id drop eq.${feltsOf(id)[1]}`;

export const COUNTER_CODE = `
use miden::protocol::active_account
use miden::protocol::native_account
use miden::core::sys

const COUNT = word("miden::tutorials::counter")
const SCORES = word("external_contract::counter_contract::scores")

@account_procedure
pub proc get_count
    push.COUNT[0..2] exec.active_account::get_item
    exec.sys::truncate_stack
end

@account_procedure
pub proc increment_count
    push.COUNT[0..2] exec.active_account::get_item add.1
    push.COUNT[0..2] exec.native_account::set_item
    exec.sys::truncate_stack
end

#! [suffix, prefix, score]
@account_procedure
pub proc set_score
    push.0.0.0 movup.5
    movup.5 movup.5 push.0.0
    push.SCORES[0..2] exec.native_account::set_map_item
    exec.sys::truncate_stack
end

#! [suffix, prefix] -> [score]
@account_procedure
pub proc get_score
    push.0.0
    push.SCORES[0..2] exec.active_account::get_map_item
    exec.sys::truncate_stack
end

@account_procedure
pub proc echo
    push.1 drop
end
`;

export const foreignCall = (accountId, procedure, args = "") => `
use external_contract::counter_contract
use miden::protocol::tx
use miden::core::sys
@transaction_script
pub proc main
    ${args}
    procref.counter_contract::${procedure}
    ${pushId(accountId)}
    exec.tx::execute_foreign_procedure
    exec.sys::truncate_stack
end`;

export const foreignScoreCall = (contractId, id) => foreignCall(contractId, "get_score", pushId(id));

export const PARCEL_CODE = `
use miden::protocol::active_note
use miden::standards::wallets::basic

@note_script
pub proc main
    push.0 exec.active_note::get_storage drop
    mem_load.6 assert_eq.err="a wrong guess" assert drop drop
    exec.basic::move_note_assets_to_account
end`;

export const OTHER_PARCEL_CODE = PARCEL_CODE.replace("proc main", "proc main push.9 drop");

/** With the note's index on top, moves the asset that `pushAsset` pushes into it. */
export const paying = (pushAsset) =>
  `padw push.0.0.0 movup.7 ${pushAsset} call.::miden::standards::wallets::basic::move_asset_to_note dropw dropw dropw dropw`;

/** With a tag, a type and a recipient on top, leaves the new note's index. */
export const CREATE_NOTE = `push.0 movdn.6 push.0 movdn.6 padw padw swapdw
    call.::miden::standards::wallets::basic::create_note movdn.15 dropw dropw dropw drop drop drop`;

/** With an id and an amount on top. */
export const TO_ASSET = "exec.::miden::standards::assets::fungible_asset::create";

export const TOLL_CODE = `
use miden::core::sys
use miden::protocol::active_note

@note_script
pub proc main
    dropw push.0 exec.active_note::get_storage drop
    padw mem_loadw_le.0 push.1 push.0 ${CREATE_NOTE}
    ${paying(`mem_load.4 mem_load.7 mem_load.6 ${TO_ASSET}`)}
    exec.sys::truncate_stack
end`;

export const BEARER_NOTE = `
use miden::standards::wallets::basic
@note_script
pub proc claim
    dropw exec.basic::move_note_assets_to_account
end`;

/** A note for a network counter. It adds 1, unless its input is 0. */
export const INCREMENT_CODE = noteScriptOf(
  `dropw push.0 exec.::miden::protocol::active_note::get_storage drop
  mem_load.0 assert.err="the note says no"
  call.counter_contract::increment_count`,
  "use external_contract::counter_contract",
);
