/** What the test packages of every SDK line share. */

export const TALLY_SLOT = "test::tally::total";
export const TALLY = {
  namespace: "test::tally",
  storage: { total: "felt" },
  procedures: { get_total: { returns: "felt" }, add: { args: ["felt"] } },
};

export const text = (value) => [...new TextEncoder().encode(value)];
export const count = (value) => [(value << 1) | 1];
export const little = (value, length) => Array.from({ length }, (_, at) => (value >> (8 * at)) & 255);

/** A serialized script is its forest, and the index of its first node. */
export const forestOf = (script) => [...script.serialize().subarray(0, -4)];

/** As the Rust compiler names a procedure. */
export const rustPath = (name) =>
  `::"test:tally/tally@0.1.0"::${name.includes("_") ? `"${name.replace("_", "-")}"` : name}`;
