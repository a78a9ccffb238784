/** Typed notes, shared by the suites. */

/** Every codec. It gives its assets to whoever passes `guess` equal to its `count`, and `sure` as true. */
export const PARCEL = {
  inputs: { seal: "word", owner: "accountId", count: "felt", open: "bool" },
  args: { guess: "felt", sure: "bool" },
  code: `
use miden::protocol::active_note
use miden::standards::wallets::basic

begin
    push.0 exec.active_note::get_inputs drop drop
    mem_load.6 assert_eq.err="a wrong guess" assert drop drop
    exec.basic::add_assets_to_account
end`,
};

/** It pays 3 of an asset from whoever consumes it, in a public note whose recipient is its input. */
export const TOLL = {
  inputs: { recipient: "word", asset: "word" },
  code: `
use miden::core::sys
use miden::protocol::active_note
use miden::protocol::output_note
use miden::standards::wallets::basic

begin
    dropw push.0 exec.active_note::get_inputs drop drop
    padw mem_loadw_be.0 push.1 push.0 exec.output_note::create
    padw padw push.0.0.0 movup.11 padw mem_loadw_be.4 call.basic::move_asset_to_note
    exec.sys::truncate_stack
end`,
};
