//! The search for a proof of work. Plonky3's threads take whichever witness is found first. Here it is the least,
//! so that a transaction has the same proof with any number of threads.

use p3_challenger::{ByteGrindingChallenger, CanFinalizeDigest, CanObserve, CanSample};

/// How many candidates the threads share at a time.
const WINDOW: u64 = 1 << 12;

#[derive(Clone)]
pub struct InOrder<Inner>(pub Inner);

impl<Inner: CanObserve<u8>> CanObserve<u8> for InOrder<Inner> {
    fn observe(&mut self, value: u8) {
        self.0.observe(value);
    }
}

impl<Inner: CanSample<u8>> CanSample<u8> for InOrder<Inner> {
    fn sample(&mut self) -> u8 {
        self.0.sample()
    }
}

impl<Inner: CanFinalizeDigest> CanFinalizeDigest for InOrder<Inner> {
    type Digest = Inner::Digest;

    fn finalize(self) -> Self::Digest {
        self.0.finalize()
    }
}

impl<Inner: ByteGrindingChallenger> ByteGrindingChallenger for InOrder<Inner> {
    fn find_witness<const W: usize, const S: usize>(
        &self,
        candidates: u64,
        encode: impl Fn(u64) -> [u8; W] + Sync,
        accepts: impl Fn([u8; S]) -> bool + Sync,
    ) -> Option<u64> {
        (0..candidates.div_ceil(WINDOW)).map(|window| window * WINDOW).find_map(|start| {
            let any_below = |&end: &u64| self.0.find_witness(end, |i| encode(start + i), &accepts);
            let first = any_below(&WINDOW.min(candidates - start));
            std::iter::successors(first, any_below).last().map(|least| start + least)
        })
    }
}
