//! Fourier transforms of up to 64 points, on two columns at once.
//!
//! In this field 2^96 is -1, so the roots of unity of such a transform are powers of two, and multiplying by one
//! is a shift. Numbers are kept in two limbs with room to spare, so that sums need no reduction until the end.

use std::arch::wasm32::*;

pub const MOST_BITS: usize = 6;
/// The field's root of unity of order 64 is two to this power.
const ROOT_EXPONENT: usize = 39;
/// 2^64 in the field.
const EPSILON: u64 = 0xFFFF_FFFF;

/// `low + high * 2^48` in each lane, both signed.
#[derive(Clone, Copy)]
struct Limbs {
    low: v128,
    high: v128,
}

#[inline(always)]
fn last_bits(x: v128, count: u32) -> v128 {
    v128_and(x, u64x2_splat((1 << count) - 1))
}

impl Limbs {
    #[inline(always)]
    fn split(x: v128) -> Self {
        Self { low: last_bits(x, 48), high: u64x2_shr(x, 48) }
    }

    /// Each limb is within 2^50 of zero.
    #[inline(always)]
    fn product(x: v128, y: &[u32; 2]) -> Self {
        let halves = u32x4_shuffle::<0, 2, 1, 3>(x, x);
        let [(ll, hl), (lh, hh)] = y
            .map(|half| u32x4_splat(half))
            .map(|half| (u64x2_extmul_low_u32x4(halves, half), u64x2_extmul_high_u32x4(halves, half)));
        let first = u64x2_add(hl, u64x2_shr(ll, 32));
        let second = u64x2_add(lh, last_bits(first, 16));
        let low = v128_or(last_bits(ll, 32), u64x2_shl(last_bits(second, 16), 32));
        let high = u64x2_add(u64x2_shr(first, 16), u64x2_shr(second, 16));
        Self {
            low: u64x2_sub(low, u64x2_shr(hh, 32)),
            high: u64x2_add(high, u64x2_shl(last_bits(hh, 32), 16)),
        }
    }

    /// Minus `less`, with about 2^`bits` in each limb. Adding it makes smaller limbs positive.
    #[inline(always)]
    fn bias(bits: usize, less: u64) -> Self {
        let (large, small) = (1 << bits, 1 << (bits - 48));
        Self { low: u64x2_splat(large + small - less), high: u64x2_splat(large - small) }
    }

    #[inline(always)]
    fn sum_and_difference(self, other: Self) -> (Self, Self) {
        let difference = Self { low: u64x2_sub(self.low, other.low), high: u64x2_sub(self.high, other.high) };
        (Self { low: u64x2_add(self.low, other.low), high: u64x2_add(self.high, other.high) }, difference)
    }

    /// Times 2^`exponent`. Unless that is a multiple of 48, the limbs must be positive. They do not grow.
    #[inline(always)]
    fn shift(self, exponent: usize) -> Self {
        let Self { mut low, mut high } = self;
        let by = (exponent % 48) as u32;
        if by > 0 {
            let [stays, leaves] = [|x, by| last_bits(u64x2_shl(x, by), 48), |x, by| u64x2_shr(x, 48 - by)];
            (low, high) =
                (u64x2_sub(stays(low, by), leaves(high, by)), u64x2_add(stays(high, by), leaves(low, by)));
        }
        match exponent / 48 % 4 {
            0 => Self { low, high },
            1 => Self { low: i64x2_neg(high), high: low },
            2 => Self { low: i64x2_neg(low), high: i64x2_neg(high) },
            _ => Self { low: high, high: i64x2_neg(low) },
        }
    }

    /// The number plus `EPSILON`, which saves a check for a borrow. The limbs must be positive.
    #[inline(always)]
    fn join(self) -> v128 {
        let high = u64x2_add(self.high, u64x2_shr(self.low, 48));
        let below = v128_or(last_bits(self.low, 48), u64x2_shl(high, 48));
        let beyond = u64x2_shr(high, 16);
        let folded = v128_or(u64x2_shl(beyond, 32), v128_andnot(u64x2_splat(EPSILON), beyond));
        let sign = u64x2_splat(1 << 63);
        let signed = v128_xor(below, sign);
        let sum = u64x2_add(signed, u64x2_sub(folded, u64x2_shr(high, 48)));
        v128_xor(u64x2_add(sum, u64x2_shr(i64x2_gt(signed, sum), 32)), sign)
    }
}

/// A loop that is sure to be unrolled, so that every shift is by a constant.
macro_rules! unrolled {
    ($i:ident in ..$end:expr, $body:block) => {
        unrolled!($i, $end, $body, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    };
    ($i:ident, $end:expr, $body:block, $($each:literal)*) => {
        $({
            let $i: usize = $each;
            if $i < $end $body
        })*
    };
}

/// Two stages of decimation in frequency, on four points that lie `step` apart from `at`.
#[inline(always)]
fn butterfly<const N: usize>(points: &mut [Limbs; N], at: usize, step: usize, bias: Limbs) {
    let root = ROOT_EXPONENT * (16 / step) * (at % step);
    let (a, _) = points[at].sum_and_difference(bias);
    let (even, even_twisted) = a.sum_and_difference(points[at + 2 * step]);
    let (odd, odd_twisted) = points[at + step].sum_and_difference(points[at + 3 * step]);
    let (zeroth, second) = even.sum_and_difference(odd);
    let (first, third) = even_twisted.sum_and_difference(odd_twisted.shift(48));
    points[at] = zeroth;
    points[at + step] = second.shift(2 * root);
    points[at + 2 * step] = first.shift(root);
    points[at + 3 * step] = third.shift(3 * root);
}

/// Multiplies each point by its twiddle, of which the first is one, and transforms them into bit-reversed order.
#[inline(always)]
pub fn transform<const N: usize>(
    twiddles: &[[u32; 2]; N],
    load: impl Fn(usize) -> v128,
    mut store: impl FnMut(usize, v128),
) {
    let mut points = [Limbs::split(load(0)); N];
    for i in 1..N {
        points[i] = Limbs::product(load(i), &twiddles[i]);
    }
    // A layer makes the limbs less than eight times as large, bias included.
    unrolled!(layer in ..N.ilog2() as usize / 2, {
        let step = N / 4usize.pow(layer as u32 + 1);
        let bias = Limbs::bias(53 + 3 * layer, if step == 1 { EPSILON } else { 0 });
        unrolled!(i in ..N / 4, { butterfly(&mut points, i / step * 4 * step + i % step, step, bias) });
    });
    if N.ilog2() % 2 == 1 {
        for pair in points.as_chunks_mut::<2>().0 {
            let (a, _) = pair[0].sum_and_difference(Limbs::bias(59, EPSILON));
            (pair[0], pair[1]) = a.sum_and_difference(pair[1]);
        }
    }
    for (i, point) in points.into_iter().enumerate() {
        store(i, point.join());
    }
}
