import { feltsOf } from "./ids.js";

/** A contract with every codec, shared by the suites. */
export const COUNTER = {
  namespace: "external_contract::counter_contract",
  code: `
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
`,
  storage: {
    count: { value: "felt", name: "miden::tutorials::counter" },
    scores: { key: "accountId", value: "felt" },
    ranks: { key: "accountId", value: "felt" },
    owner: "accountId",
    open: "bool",
  },
  procedures: {
    get_count: { returns: "felt" },
    increment_count: {},
    set_score: { args: ["accountId", "felt"] },
    get_score: { args: ["accountId"], returns: "felt" },
    echo: { args: ["bool", "word", "accountId", "felt"], returns: ["bool", "word", "accountId", "felt"] },
  },
};

export const COUNTER_LIBRARY = { namespace: COUNTER.namespace, code: COUNTER.code };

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
