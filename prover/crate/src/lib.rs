//! A prover of Miden transactions for browsers. Its proof is the one that `miden-tx` makes with Blake3: the
//! parameters and the transcript are the protocol's, and only the order of the arithmetic is this crate's own.

mod blake3x4;
mod butterflies;
mod exports;
mod grinding;
mod lde;
mod rehearsal;
mod stark;
mod transaction;
