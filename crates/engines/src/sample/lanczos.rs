//! Samples of eigenvalue bounds in linear memory, with a proved chance of error.
//!
//! Each sample has a random start of its own. So the verdicts are independent, the chance of each
//! verdict is within [`VERDICT_ERROR`] of the true fraction, and an interval needs only that much more.

use std::sync::OnceLock;

use crate::graph::{Diagonal, Matrix};
use crate::integer::ones;
use crate::prove::{BinCertifier, Bins, Lanczos};
use crate::random::stream;

/// The most that the chance of one wrong verdict can be.
pub const VERDICT_ERROR: f64 = 1e-6;

pub struct Iterated {
    lanczos: Lanczos,
    bins: Bins,
    diagonal: Diagonal,
    seed: u64,
    fingerprint: [u8; 32],
    /// For what the iteration leaves, if the factor fits in memory.
    certifier: OnceLock<BinCertifier>,
}

impl Iterated {
    pub fn new(matrix: &Matrix, mut bins: Bins, diagonal: Diagonal, seed: u64) -> Self {
        bins.narrow(|threshold| threshold.settled(matrix, diagonal));
        Self {
            lanczos: Lanczos::new(matrix, bins.sides, &bins.thresholds, VERDICT_ERROR),
            bins,
            diagonal,
            seed,
            fingerprint: matrix.fingerprint(),
            certifier: OnceLock::new(),
        }
    }

    /// The place of each wanted sample of block number `block`, or `None` if it is undecided.
    pub fn places(
        &self,
        matrix: &Matrix,
        block: u64,
        words: &[u64],
        wanted: u64,
    ) -> Vec<Option<usize>> {
        let start = |bit: usize| {
            let sample = (64 * block + bit as u64).to_le_bytes();
            stream(
                self.seed,
                &[b"start of lanczos", &self.fingerprint, &sample],
            )
        };
        let level = crate::simd::level();
        let places = self.lanczos.places(level, (words, wanted), &start);
        let near = ones(wanted)
            .zip(&places)
            .filter(|(_, place)| place.is_none());
        let proved = match near.map(|(bit, _)| 1 << bit).sum() {
            0 => Vec::new(),
            near => {
                let make = || BinCertifier::new(matrix, &self.bins, self.diagonal, level);
                self.certifier
                    .get_or_init(make)
                    .places(&[(words.to_vec(), near)])
            }
        };
        let mut proved = proved.into_iter();
        let place = |place: Option<usize>| {
            place
                .map(|place| self.bins.first + place)
                .or_else(|| proved.next()?)
        };
        places.into_iter().map(place).collect()
    }
}
