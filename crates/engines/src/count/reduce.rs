//! Reduces a matrix to small connected pieces whose signings are independent and uniform.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Pow, Zero};

use crate::classes::code;
use crate::classes::goal::Goal;
use crate::classes::legend::fraction;
use crate::classes::scaling::shortened;
use crate::classes::starts::Subject;
use crate::graph::{Contraction, Diagonal, Forest, Matrix, Part, essential_part};
use crate::prove::{self, Criterion};

/// The value of the whole is the `constant` times the values of the pieces, or plus them where
/// they add. Bins have no use for it.
pub struct Reduction {
    /// The distinct pieces, each with the number of its copies.
    pub pieces: Vec<(Subject, usize)>,
    pub constant: BigRational,
}

impl Reduction {
    /// No reduction at all.
    pub fn none(matrix: &Matrix, diagonal: Diagonal, goal: &Goal) -> Self {
        let constant = match goal {
            Goal::Determinant => BigRational::new_raw(
                BigInt::one(),
                Pow::pow(matrix.denominator(), matrix.order()),
            ),
            _ => goal.neutral().into(),
        };
        Self {
            pieces: vec![(
                Subject::new(matrix.clone(), diagonal, goal.clone(), false),
                1,
            )],
            constant,
        }
    }

    /// That of a matrix without rows.
    pub fn empty(goal: &Goal) -> Self {
        Self {
            pieces: Vec::new(),
            constant: goal.neutral().into(),
        }
    }

    /// For any goal but singularity, which does not multiply.
    pub fn new(matrix: &Matrix, diagonal: Diagonal, goal: &Goal) -> Self {
        let mut reduction = Self::empty(goal);
        let Some(core) = reduction.core(matrix, goal) else {
            return Self::zero();
        };
        for (piece, copies) in Part::distinct(&core.made_positive(diagonal == Diagonal::Signed)) {
            let (piece, own) = match goal {
                Goal::Bin(bins) => {
                    let (piece, multiple) = piece.primitive();
                    let mut bins = bins.times(&multiple.recip());
                    bins.narrow(|threshold| threshold.settled(&piece, diagonal));
                    (piece, Goal::Bin(bins))
                }
                // Its spectrum is symmetric, and ranks have a kernel.
                Goal::Inertia if Forest::new(&piece).bipartite => (shortened(&piece).0, Goal::Rank),
                Goal::Spectrum(_) => (piece, goal.clone()),
                _ if piece.is_graph() => (piece, goal.clone()),
                Goal::Meets(Criterion::Within(threshold)) => {
                    let (piece, threshold) = prove::rescaled(&piece, threshold);
                    (piece, Goal::Meets(Criterion::Within(threshold)))
                }
                _ => {
                    let (piece, ratio) = shortened(&piece);
                    if *goal == Goal::Determinant {
                        reduction.constant = times_powers(&reduction.constant, [(ratio, copies)]);
                    }
                    (piece, goal.clone())
                }
            };
            match own
                .criterion()
                .and_then(|criterion| prove::settled(&piece, criterion, diagonal))
            {
                Some(true) => {}
                Some(false) => return Self::zero(),
                None => reduction
                    .pieces
                    .push((Subject::new(piece, diagonal, own, false), copies)),
            }
        }
        reduction
    }

    /// Every signing fails, or has the determinant zero.
    fn zero() -> Self {
        Self {
            pieces: Vec::new(),
            constant: BigRational::zero(),
        }
    }

    /// What is left without the edges that no term has, the pendant trees and the long paths.
    /// `None` if there is no term at all.
    fn core(&mut self, matrix: &Matrix, goal: &Goal) -> Option<Matrix> {
        if goal.threshold().is_some() || matches!(goal, Goal::Spectrum(_) | Goal::Bin(_)) {
            return Some(matrix.clone());
        }
        let essential = |matrix: &Matrix| match goal {
            Goal::Rank | Goal::Inertia => Some(matrix.clone()),
            _ => essential_part(matrix),
        };
        let mut core = essential(matrix)?;
        // On a small graph with few classes, the kernel is done before the fractions would be.
        while goal.is_additive() || core.order() > 24 || core.size() > core.order() + 16 {
            let contraction = Contraction::new(&core);
            if contraction.pairs == 0 {
                break;
            }
            match goal {
                Goal::Rank => self.constant += BigInt::from(2 * contraction.pairs),
                Goal::Determinant => {
                    self.constant = times_powers(&self.constant, contraction.factors())
                }
                Goal::Inertia => {
                    self.constant += code::of_inertia(contraction.pairs, contraction.pairs)
                }
                _ => {}
            }
            core = essential(&contraction.core)?;
        }
        Some(core)
    }
}

/// Reduces the fraction only once, which is the dear part.
fn times_powers(
    x: &BigRational,
    powers: impl IntoIterator<Item = (BigRational, usize)>,
) -> BigRational {
    let (mut numerator, mut denominator) = x.clone().into();
    for (base, exponent) in powers {
        numerator *= Pow::pow(base.numer(), exponent);
        denominator *= Pow::pow(base.denom(), exponent);
    }
    fraction(numerator, denominator)
}
