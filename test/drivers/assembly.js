/** The Assembly and the values that are the same on every SDK line. */

/** A hex account id's two field elements, suffix first, as a script pushes them. */
export const feltsOf = (id) => [BigInt(`0x${id.slice(18)}00`), BigInt(id.slice(0, 18))];

/** Pushes values so that the first is on top. */
export const pushing = (values) => `push.${values.toReversed().join(".")}`;

/** The key of an account in the counter's maps. */
export const scoreKeyOf = (id) => [0n, 0n, ...feltsOf(id)];

/** The toll's `asset` input. */
export const tollAsset = (assetId, amount) => [amount, 0n, ...feltsOf(assetId)];

/** The scripts of the specification. */
export const SPECIFIED = {
  txScript: `
use external_contract::counter_contract
begin
call.counter_contract::increment_count
end
`,
  noteScript: `
use miden::protocol::active_note
use miden::core::sys

@note_script
pub proc on_consume
# body runs when the consuming account redeems this note
exec.sys::truncate_stack
end
`,
};
