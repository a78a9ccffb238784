//! Blake3 of four messages at once, one in each lane of a vector. A Merkle tree hashes a great many short
//! messages, and the `blake3` crate uses all four lanes only within a long one.

use std::arch::wasm32::*;
use std::array::from_fn;

use miden_lifted_stark::hasher::{Alignable, StatefulHasher};
use miden_processor::Felt;
use p3_symmetric::PseudoCompressionFunction;

pub const LANES: usize = 4;

/// Eight bytes of each message, little-endian.
type Words = [u64; LANES];

const IV: [u32; 8] =
    [0x6A09E667, 0xBB67AE85, 0x3C6EF372, 0xA54FF53A, 0x510E527F, 0x9B05688C, 0x1F83D9AB, 0x5BE0CD19];
const PERMUTATION: [usize; 16] = [2, 6, 3, 10, 7, 0, 4, 13, 1, 11, 12, 5, 9, 14, 15, 8];
const CHUNK_START: u32 = 1;
const CHUNK_END_AND_ROOT: u32 = 2 | 8;
const WORDS_IN_CHUNK: usize = 128;

/// The order in which each round reads the block.
const SCHEDULE: [[usize; 16]; 7] = {
    let mut rounds = [[0; 16]; 7];
    let mut at = 0;
    while at < 7 * 16 {
        let (round, i) = (at / 16, at % 16);
        rounds[round][i] = if round == 0 { i } else { rounds[round - 1][PERMUTATION[i]] };
        at += 1;
    }
    rounds
};

#[inline(always)]
fn rotate(x: v128, by: u32) -> v128 {
    match by {
        16 => u16x8_shuffle::<1, 0, 3, 2, 5, 4, 7, 6>(x, x),
        _ => v128_or(u32x4_shr(x, by), u32x4_shl(x, 32 - by)),
    }
}

/// Half of the quarter-round, on four columns or diagonals side by side, so that the CPU can overlap them.
#[inline(always)]
fn mix(v: &mut [v128; 16], turn: usize, words: [v128; 4], first: u32, second: u32) {
    for (i, word) in words.into_iter().enumerate() {
        let [a, b, c, d] = [0, 1, 2, 3].map(|row| 4 * row + (i + row * turn) % 4);
        v[a] = u32x4_add(u32x4_add(v[a], word), v[b]);
        v[d] = rotate(v128_xor(v[d], v[a]), first);
        v[c] = u32x4_add(v[c], v[d]);
        v[b] = rotate(v128_xor(v[b], v[c]), second);
    }
}

#[inline(always)]
fn round(v: &mut [v128; 16], block: &[v128; 16], order: [usize; 16]) {
    let words = |from: usize| from_fn(|i| block[order[from + 2 * i]]);
    mix(v, 0, words(0), 16, 12);
    mix(v, 0, words(1), 8, 7);
    mix(v, 1, words(8), 16, 12);
    mix(v, 1, words(9), 8, 7);
}

#[inline(never)]
fn compress(chain: &mut [v128; 8], block: &[v128; 16], bytes: usize, flags: u32) {
    let tail = [IV[0], IV[1], IV[2], IV[3], 0, 0, bytes as u32, flags];
    let mut v = from_fn(|i| if i < 8 { chain[i] } else { u32x4_splat(tail[i - 8]) });
    round(&mut v, block, SCHEDULE[0]);
    round(&mut v, block, SCHEDULE[1]);
    round(&mut v, block, SCHEDULE[2]);
    round(&mut v, block, SCHEDULE[3]);
    round(&mut v, block, SCHEDULE[4]);
    round(&mut v, block, SCHEDULE[5]);
    round(&mut v, block, SCHEDULE[6]);
    *chain = from_fn(|i| v128_xor(v[i], v[i + 8]));
}

/// The low halves of the four words, and the high halves.
#[inline(always)]
fn halves([a, b, c, d]: Words) -> [v128; 2] {
    let (left, right) = (u64x2(a, b), u64x2(c, d));
    [u32x4_shuffle::<0, 2, 4, 6>(left, right), u32x4_shuffle::<1, 3, 5, 7>(left, right)]
}

#[inline(always)]
fn words([low, high]: [v128; 2]) -> Words {
    let (left, right) = (u32x4_shuffle::<0, 4, 1, 5>(low, high), u32x4_shuffle::<2, 6, 3, 7>(low, high));
    [
        u64x2_extract_lane::<0>(left),
        u64x2_extract_lane::<1>(left),
        u64x2_extract_lane::<0>(right),
        u64x2_extract_lane::<1>(right),
    ]
}

/// Hashes a digest and what follows it. They must fit Blake3's first chunk, as every row of the protocol does.
#[inline(always)]
fn hash(digest: &[Words; 4], rest: impl Iterator<Item = [v128; 2]>) -> [Words; 4] {
    let (mut chain, mut flags) = (IV.map(|word| u32x4_splat(word)), CHUNK_START);
    let mut block = [u32x4_splat(0); 16];
    for (pair, &word) in block.as_chunks_mut().0.iter_mut().zip(digest) {
        *pair = halves(word);
    }
    let mut count = 4;
    for pair in rest {
        if count % 8 == 0 {
            compress(&mut chain, &block, 64, flags);
            flags = 0;
        }
        block.as_chunks_mut().0[count % 8] = pair;
        count += 1;
    }
    assert!(count <= WORDS_IN_CHUNK, "a row is longer than a Blake3 chunk");
    let filled = (count - 1) % 8 + 1;
    for i in 1..8 {
        if i >= filled {
            block.as_chunks_mut().0[i] = [u32x4_splat(0); 2];
        }
    }
    compress(&mut chain, &block, 8 * filled, flags | CHUNK_END_AND_ROOT);
    from_fn(|i| words([chain[2 * i], chain[2 * i + 1]]))
}

/// The protocol's hash of a leaf, which chains its rows, and of two nodes.
#[derive(Clone, Copy)]
pub struct Blake3;

impl<Input, Target> Alignable<Input, Target> for Blake3 {
    const ALIGNMENT: usize = 1;
}

impl StatefulHasher<[Felt; LANES], [Words; 4]> for Blake3 {
    type State = [Words; 4];

    #[inline(always)]
    fn absorb_into(&self, state: &mut Self::State, row: impl IntoIterator<Item = [Felt; LANES]>) {
        *state = hash(state, row.into_iter().map(|felts| halves(felts.map(|felt| felt.as_canonical_u64()))));
    }

    fn squeeze(&self, state: &Self::State) -> [Words; 4] {
        *state
    }
}

impl PseudoCompressionFunction<[Words; 4], 2> for Blake3 {
    #[inline(always)]
    fn compress(&self, [left, right]: [[Words; 4]; 2]) -> [Words; 4] {
        hash(&left, right.into_iter().map(halves))
    }
}

// Only the top of a tree and the opened leaves are hashed singly. They take a whole vector too.

impl StatefulHasher<Felt, [u64; 4]> for Blake3 {
    type State = [u64; 4];

    fn absorb_into(&self, state: &mut Self::State, row: impl IntoIterator<Item = Felt>) {
        let mut lanes = state.map(|word| [word; LANES]);
        StatefulHasher::<_, [Words; 4]>::absorb_into(
            self,
            &mut lanes,
            row.into_iter().map(|felt| [felt; LANES]),
        );
        *state = lanes.map(|words| words[0]);
    }

    fn squeeze(&self, state: &Self::State) -> [u64; 4] {
        *state
    }
}

impl PseudoCompressionFunction<[u64; 4], 2> for Blake3 {
    fn compress(&self, nodes: [[u64; 4]; 2]) -> [u64; 4] {
        self.compress(nodes.map(|node| node.map(|word| [word; LANES]))).map(|words| words[0])
    }
}
