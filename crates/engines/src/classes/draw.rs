//! Which signing sample k is: a function of the seed, the labelled matrix and k alone.
//!
//! Samples come in blocks of 64. Block b of a matrix with m edges is the 64-bit words bm..(b+1)m of
//! one ChaCha stream, and bit j of word e negates edge e in sample 64b + j.
//!
//! Where a sign is to be negative with a probability other than 1/2, block b reads stream number b + 1
//! of the same key. Each edge in turn takes words as the binary digits of 64 uniform numbers, until
//! each of those is known to be below or above the probability. So the probability is exact.

use std::ops::Range;

use num_rational::Ratio;
use rand::Rng;
use rand_chacha::ChaCha8Rng;

use crate::graph::{Diagonal, Matrix};

/// The probability of a negative sign in a uniformly random signing.
pub const FAIR: Ratio<u64> = Ratio::new_raw(1, 2);

pub struct Signs {
    stream: ChaCha8Rng,
    edges: usize,
    negative: Ratio<u64>,
    /// These draw words like the others, so that all questions see the same signs elsewhere.
    fixed_loops: Vec<usize>,
}

impl Signs {
    pub fn new(matrix: &Matrix, diagonal: Diagonal, seed: u64) -> Self {
        let is_fixed = |&edge: &usize| diagonal == Diagonal::Fixed && matrix.is_loop(edge);
        Self {
            stream: crate::random::stream(seed, &[b"sample", &matrix.fingerprint()]),
            edges: matrix.size(),
            negative: FAIR,
            fixed_loops: (0..matrix.size()).filter(is_fixed).collect(),
        }
    }

    /// Makes each sign negative with a probability of at most 1.
    pub fn with_probability(self, negative: Ratio<u64>) -> Self {
        Self { negative, ..self }
    }

    /// Calls `visit` with each block that meets `samples`, and the mask of those it holds.
    pub fn for_each_block(&self, samples: Range<u64>, mut visit: impl FnMut(&[u64], u64)) {
        let mut stream = self.stream.clone();
        stream.set_word_pos(2 * u128::from(samples.start / 64) * self.edges as u128);
        let mut words = vec![0; self.edges];
        for first in (samples.start / 64 * 64..samples.end).step_by(64) {
            crate::stop::check();
            if self.negative == FAIR {
                words.fill_with(|| stream.next_u64());
            } else {
                stream.set_stream(first / 64 + 1);
                stream.set_word_pos(0);
                words.fill_with(|| below(self.negative, &mut stream));
            }
            self.fixed_loops.iter().for_each(|&edge| words[edge] = 0);
            let from_start = u64::MAX << samples.start.saturating_sub(first);
            let before_end = u64::MAX >> (first + 64).saturating_sub(samples.end);
            visit(&words, from_start & before_end);
        }
    }
}

/// The mask of those of 64 uniform numbers in [0, 1) that are below `limit`.
fn below(limit: Ratio<u64>, stream: &mut ChaCha8Rng) -> u64 {
    let (mut rest, whole) = (u128::from(*limit.numer()), u128::from(*limit.denom()));
    let (mut lower, mut equal) = (0, u64::MAX);
    while equal != 0 && rest != 0 {
        let digits = stream.next_u64();
        rest *= 2;
        if rest >= whole {
            (rest, lower, equal) = (rest - whole, lower | equal & !digits, equal & digits);
        } else {
            equal &= !digits;
        }
    }
    lower
}

/// Fair signs on `edges`, and + elsewhere.
pub fn random_signs(matrix: &Matrix, edges: &[usize], rng: &mut impl Rng) -> Vec<bool> {
    let mut negative = vec![false; matrix.size()];
    for &edge in edges {
        negative[edge] = rng.next_u32() & 1 == 1;
    }
    negative
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::integer::ones;
    use crate::prove::signing;

    fn signings(signs: &Signs, samples: Range<u64>) -> Vec<Vec<bool>> {
        let mut all = Vec::new();
        signs.for_each_block(samples, |words, mask| {
            all.extend(ones(mask).map(|sample| signing(words, sample)));
        });
        all
    }

    fn lollipop() -> Matrix {
        Matrix::from_edges(3, [(0, 0), (0, 1), (1, 2)]).unwrap()
    }

    #[test]
    fn the_stream_is_pinned() {
        let mut blocks = Vec::new();
        Signs::new(&lollipop(), Diagonal::Signed, 1)
            .for_each_block(6400..6401, |words, _| blocks.extend_from_slice(words));
        let expected = [
            13154788961285331773,
            7876682719590365840,
            1789857809118358178,
        ];
        assert_eq!(blocks, expected);
    }

    #[test]
    fn a_sample_is_the_same_however_the_range_is_cut() {
        let signs = Signs::new(&lollipop(), Diagonal::Signed, 5);
        let whole = signings(&signs, 0..3000);
        assert_eq!(whole.len(), 3000);
        for range in [0..1, 63..65, 64..128, 100..101, 1001..2999] {
            let part = signings(&signs, range.start as u64..range.end as u64);
            assert_eq!(part, whole[range]);
        }
    }

    #[test]
    fn biased_signs_have_their_probability_however_the_range_is_cut() {
        for (above, below) in [(0, 1), (1, 1), (1, 3), (3, 4), (1, 100)] {
            let signs = Signs::new(&lollipop(), Diagonal::Signed, 2)
                .with_probability(Ratio::new(above, below));
            let whole = signings(&signs, 0..30_000);
            assert_eq!(signings(&signs, 1001..2999), whole[1001..2999]);
            let (p, negative) = (
                above as f64 / below as f64,
                whole.iter().flatten().filter(|&&sign| sign).count(),
            );
            assert!(
                (negative as f64 - 9e4 * p).abs() <= 4.0 * (9e4 * p * (1.0 - p)).sqrt(),
                "{p}: {negative}"
            );
        }
    }

    #[test]
    fn a_fixed_diagonal_changes_no_other_sign() {
        let [mut signed, fixed] = [Diagonal::Signed, Diagonal::Fixed]
            .map(|diagonal| signings(&Signs::new(&lollipop(), diagonal, 1), 0..100));
        assert_ne!(signed, fixed);
        signed.iter_mut().for_each(|signing| signing[0] = false);
        assert_eq!(signed, fixed);
    }
}
