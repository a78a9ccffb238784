import { defineNote } from "miden-hooks";

/** Assembly differs between protocols. An app has one SDK, and so only one of these. */
const CHECK_AND_TAKE = process.env.MIDEN_SDK_VERSION?.startsWith("0.13")
  ? `dropw push.0 exec.active_note::get_inputs drop drop
    exec.active_account::get_id mem_load.0 mem_load.1 exec.account_id::is_equal
    assert.err="this move is for another player"
    exec.basic::add_assets_to_account`
  : `dropw push.0 exec.active_note::get_storage drop
    exec.active_account::get_id mem_load.1 mem_load.0 exec.account_id::eq
    assert.err="this move is for another player"
    exec.basic::move_note_assets_to_account`;

/** Only the opponent's session can take the chip that a move carries. */
export const move = defineNote({
  inputs: { opponent: "accountId", turn: "felt", cell: "felt" },
  code: `
use miden::protocol::account_id
use miden::protocol::active_account
use miden::protocol::active_note
use miden::standards::wallets::basic

begin
    ${CHECK_AND_TAKE}
end`,
});
