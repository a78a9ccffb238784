export const CLAIM_SCRIPT = `
use miden::core::word
use miden::protocol::account_id
use miden::protocol::active_account
use miden::protocol::active_note
use miden::protocol::tx
use miden::standards::wallets::basic

@note_script
pub proc main
    push.0 exec.active_note::get_storage eq.7 assert.err="a claim has seven inputs"
    dupw hash padw mem_loadw_le.0 exec.word::eq
    if.true
        dropw
    else
        push.1.0.0.0 assert_eqw.err="the secret is wrong"
        exec.active_account::get_id mem_load.5 mem_load.4 exec.account_id::eq
        assert.err="only its sender can cancel a claim"
        exec.tx::get_reference_block_number mem_load.6 gte assert.err="the claim cannot be cancelled yet"
    end
    exec.basic::move_note_assets_to_account
end`;
