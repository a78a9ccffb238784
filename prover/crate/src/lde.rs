//! The low-degree extension of a trace. It multiplies once in five or six stages, where Plonky3's does in each.

use std::arch::wasm32::*;
use std::array::from_fn;

use miden_processor::Felt;
use p3_dft::{Layout, TwoAdicSubgroupDft};
use p3_field::{Field, PrimeCharacteristicRing, TwoAdicField};
use p3_matrix::Matrix;
use p3_matrix::bitrev::{BitReversedMatrixView, BitReversibleMatrix};
use p3_matrix::dense::{RowMajorMatrix, RowMajorMatrixViewMut};
use rayon::prelude::*;

use crate::butterflies::{self, MOST_BITS};

/// Fewer elements than this are not worth handing to another thread.
const TASK_ELEMENTS: usize = 1 << 14;

fn reverse_bits(index: usize, bits: usize) -> usize {
    index.reverse_bits().unbounded_shr(usize::BITS - bits as u32)
}

/// Cuts `values` into `N` parts, and transforms across them.
#[inline(never)]
fn pass<const N: usize>(values: &mut [Felt], twist: Felt) {
    let mut power = Felt::ONE;
    let twiddles = from_fn(|_| {
        let twiddle = power.as_canonical_u64();
        power *= twist;
        [twiddle as u32, (twiddle >> 32) as u32]
    });
    let length = values.len() / N;
    let start = values.as_mut_ptr();
    for at in (0..length - 1).step_by(2) {
        // SAFETY: `at + 1` is within each part, and a `Felt` is any `u64`.
        let place = |part: usize| unsafe { start.add(part * length + at) }.cast();
        butterflies::transform::<N>(
            &twiddles,
            |i| unsafe { v128_load(place(i)) },
            |i, x| unsafe { v128_store(place(i), x) },
        );
    }
    if length % 2 == 1 {
        let mut last: [[Felt; 2]; N] = from_fn(|part| [values[(part + 1) * length - 1]; 2]);
        pass::<N>(last.as_flattened_mut(), twist);
        for (part, [value, _]) in values.chunks_exact_mut(length).zip(last) {
            part[length - 1] = value;
        }
    }
}

/// From the coefficients in 2^`bits` rows to the values on the coset of `shift`, in bit-reversed order.
fn evaluate(values: &mut [Felt], bits: usize, shift: Felt) {
    if bits == 0 {
        return;
    }
    let now = bits / bits.div_ceil(MOST_BITS);
    let passes = [pass::<2>, pass::<4>, pass::<8>, pass::<16>, pass::<32>, pass::<64>];
    passes[now - 1](values, shift.exp_power_of_2(bits - now));
    if bits > now {
        let (length, shifts) = (values.len() >> now, cosets(shift, bits, now));
        let parts =
            values.par_chunks_exact_mut(length).zip(shifts).with_min_len(TASK_ELEMENTS.div_ceil(length));
        parts.for_each(|(part, shift)| evaluate(part, bits - now, shift));
    }
}

/// Splits a coset of 2^`bits` points into 2^`split_bits` smaller ones, and gives their shifts in bit-reversed order.
fn cosets(shift: Felt, bits: usize, split_bits: usize) -> Vec<Felt> {
    let shifts = Felt::two_adic_generator(bits).shifted_powers(shift);
    let mut ordered = vec![shift; 1 << split_bits];
    for (i, shift) in shifts.take(ordered.len()).enumerate() {
        ordered[reverse_bits(i, split_bits)] = shift;
    }
    ordered
}

/// Gives the coefficients, and spoils `matrix`. This is the same transform, read backwards and divided by the height.
fn interpolate(matrix: &mut RowMajorMatrix<Felt>) -> RowMajorMatrix<Felt> {
    let (height, width) = (matrix.height(), matrix.width);
    let bits = height.ilog2() as usize;
    evaluate(&mut matrix.values, bits, Felt::ONE);
    let scale = Felt::from_usize(height).inverse();
    let mut values = Felt::zero_vec(height * width);
    values.par_chunks_exact_mut(width).enumerate().for_each(|(k, row)| {
        let source = &matrix.values[reverse_bits((height - k) % height, bits) * width..];
        row.iter_mut().zip(source).for_each(|(value, &from)| *value = from * scale);
    });
    RowMajorMatrix::new(values, width)
}

#[derive(Clone, Default)]
pub struct Dft;

impl TwoAdicSubgroupDft<Felt> for Dft {
    type Evaluations = BitReversedMatrixView<RowMajorMatrix<Felt>>;

    fn dft_batch(&self, mut matrix: RowMajorMatrix<Felt>) -> Self::Evaluations {
        let bits = matrix.height().ilog2() as usize;
        evaluate(&mut matrix.values, bits, Felt::ONE);
        matrix.bit_reverse_rows()
    }

    fn idft_batch(&self, mut matrix: RowMajorMatrix<Felt>) -> RowMajorMatrix<Felt> {
        interpolate(&mut matrix)
    }

    fn coset_lde_batch_with_transform<T>(
        &self,
        mut matrix: RowMajorMatrix<Felt>,
        added_bits: usize,
        shift: Felt,
        transform: T,
    ) -> Self::Evaluations
    where
        T: FnOnce(&mut RowMajorMatrixViewMut<'_, Felt>, Layout),
    {
        let bits = matrix.height().ilog2() as usize;
        let mut coefficients = interpolate(&mut matrix);
        transform(&mut coefficients.as_view_mut(), Layout::Natural);
        let length = coefficients.values.len();
        let total = length.checked_mul(1 << added_bits).expect("capacity overflow");
        // A trace comes with room for its extension.
        let mut values = matrix.values;
        values.clear();
        values.reserve_exact(total);
        let parts = values.spare_capacity_mut()[..total].par_chunks_exact_mut(length);
        parts.zip(cosets(shift, bits + added_bits, added_bits)).for_each(|(part, shift)| {
            evaluate(part.write_copy_of_slice(&coefficients.values), bits, shift);
        });
        // SAFETY: every part has been written.
        unsafe { values.set_len(total) };
        RowMajorMatrix::new(values, coefficients.width).bit_reverse_rows()
    }
}
