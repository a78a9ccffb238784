/** The Assembly that the suites run. */
import { feltsOf } from "../assembly.js";

/** Whole scripts. `head` holds imports, constants and procedures. */
export const txScriptOf = (body, head = "") => `${head}\nbegin ${body} end`;
export const noteScriptOf = (body, head) => txScriptOf(body, head);

/** Leaves 1 on the stack in this account, and 0 in any other. */
export const isAccount = (id) =>
  `exec.::miden::protocol::active_account::get_id swap drop eq.${feltsOf(id)[1]}`;

export const COUNTER_CODE = `
use miden::protocol::active_account
use miden::protocol::native_account
use miden::core::sys

const COUNT = word("miden::tutorials::counter")
const SCORES = word("external_contract::counter_contract::scores")

pub proc get_count
    push.COUNT[0..2] exec.active_account::get_item
    exec.sys::truncate_stack
end

pub proc increment_count
    push.COUNT[0..2] exec.active_account::get_item add.1
    push.COUNT[0..2] exec.native_account::set_item
    exec.sys::truncate_stack
end

#! [prefix, suffix, score]
pub proc set_score
    movup.2 push.0.0.0 movup.3
    push.0.0 movup.7 movup.7
    push.SCORES[0..2] exec.native_account::set_map_item
    exec.sys::truncate_stack
end

#! [prefix, suffix] -> [score]
pub proc get_score
    push.0.0 movup.3 movup.3
    push.SCORES[0..2] exec.active_account::get_map_item
    exec.sys::truncate_stack
end

pub proc echo
    push.1 drop
end
`;

/** A script that calls a procedure of another account, with `args` under the call's own inputs. */
export const foreignCall = (accountId, procedure, args = "") => `
use external_contract::counter_contract
use miden::protocol::tx
use miden::core::sys
begin
    ${args}
    procref.counter_contract::${procedure}
    push.${feltsOf(accountId).join(" push.")}
    exec.tx::execute_foreign_procedure
    exec.sys::truncate_stack
end`;

export const foreignScoreCall = (contractId, id) =>
  foreignCall(contractId, "get_score", `push.${feltsOf(id).join(".")}`);

export const PARCEL_CODE = `
use miden::protocol::active_note
use miden::standards::wallets::basic

begin
    push.0 exec.active_note::get_inputs drop drop
    mem_load.6 assert_eq.err="a wrong guess" assert drop drop
    exec.basic::add_assets_to_account
end`;

/** It does the same under another hash. */
export const OTHER_PARCEL_CODE = PARCEL_CODE.replace("begin", "begin push.9 drop");

export const TOLL_CODE = `
use miden::core::sys
use miden::protocol::active_note
use miden::protocol::output_note
use miden::standards::wallets::basic

begin
    dropw push.0 exec.active_note::get_inputs drop drop
    padw mem_loadw_be.0 push.1 push.0 exec.output_note::create
    padw padw push.0.0.0 movup.11 padw mem_loadw_be.4 call.basic::move_asset_to_note
    exec.sys::truncate_stack
end`;

export const BEARER_NOTE = `
use miden::standards::wallets::basic
@note_script
pub proc claim
    dropw exec.basic::add_assets_to_account
end`;
