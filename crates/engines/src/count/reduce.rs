//! Reduces a matrix to small connected pieces whose signings are independent and uniform.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Pow, Zero};

use super::recipe::{Reading, Recipe, Values};
use crate::classes::code;
use crate::classes::decoder::{ValueDecoder, fraction};
use crate::classes::draw::FAIR;
use crate::classes::function::{ClassFunction, ValueKind};
use crate::classes::scaling::shortened;
use crate::error::Result;
use crate::graph::{Contraction, Diagonal, Forest, Matrix, Part, essential_part};
use crate::kernels::subject::Subject;
use crate::kernels::units::Cover;
use crate::plan::engine::Engine;
use crate::prove::{self, Criterion, Quantity, Query, Sides, Statistic};
use crate::route::Outcome::Taken;
use crate::routes;

/// What an exact count is to find.
#[derive(Clone, Copy)]
pub enum Asked<'a> {
    Count(&'a Query),
    Frequencies(&'a Quantity),
}

/// Stored tallies without a recipe are read by these pieces, so a change to them must keep those readable.
pub struct Reduction {
    /// Without any factor yet.
    pub recipe: Recipe,
    /// The distinct pieces, each with the number of its copies.
    pub pieces: Vec<(Subject, usize)>,
}

impl Reading {
    /// For a tally of the piece's own values that counts each class once.
    pub fn of(subject: &Subject, copies: usize, whole: ValueKind) -> Self {
        Self {
            rank: subject.rank,
            copies,
            values: match subject.function.kind() == whole {
                true => Values::Plain,
                false => Values::Ranks,
            },
            covers: vec![Cover::Times(1)],
        }
    }
}

impl Reduction {
    /// Fails on a matrix that has no such distribution, or one whose values are too long.
    pub fn of(matrix: &Matrix, asked: Asked, engine: Engine) -> Result<Self> {
        let quantity = match asked {
            Asked::Count(query) => return Ok(Self::of_count(matrix, query, engine)),
            Asked::Frequencies(quantity) => quantity,
        };
        let reduced = |matrix, function| Self::new(matrix, quantity.diagonal(), function, engine);
        Ok(match quantity.statistic() {
            Statistic::Determinant => reduced(matrix, &ClassFunction::Determinant),
            Statistic::Rank => reduced(matrix, &ClassFunction::Rank),
            _ => {
                let (decoder, function, integers) = ValueDecoder::new(matrix, quantity, FAIR)?;
                let mut reduction = reduced(&integers, &function);
                reduction.recipe.decoder = Some(decoder);
                reduction
            }
        })
    }

    pub fn of_count(matrix: &Matrix, query: &Query, engine: Engine) -> Self {
        let reduced = |matrix, diagonal, criterion| {
            Self::new(matrix, diagonal, &ClassFunction::Meets(criterion), engine)
        };
        match query.criterion.clone() {
            criterion if engine == Engine::Reference => reduced(matrix, query.diagonal, criterion),
            Criterion::Singular => {
                let mut reduction = reduced(matrix, query.diagonal, Criterion::Invertible);
                reduction.recipe.complement = true;
                reduction
            }
            // Of the signs of a diagonal, only all + can be semidefinite.
            Criterion::Within(threshold)
                if query.diagonal == Diagonal::Signed
                    && threshold.sides == Sides::Lower
                    && threshold.t.is_zero() =>
            {
                let positive = matrix.made_positive(true);
                let mut reduction =
                    reduced(&positive, Diagonal::Fixed, Criterion::Within(threshold));
                reduction.recipe.signs = matrix.size();
                reduction
            }
            criterion => reduced(matrix, query.diagonal, criterion),
        }
    }

    /// One without pieces.
    pub fn empty(matrix: &Matrix, diagonal: Diagonal, kind: ValueKind) -> Self {
        let signs = diagonal.signable_edges(matrix).count();
        Self {
            recipe: Recipe {
                kind,
                constant: kind.neutral().into(),
                signs,
                considered: signs,
                complement: false,
                decoder: None,
                factors: Vec::new(),
                known: None,
            },
            pieces: Vec::new(),
        }
    }

    /// For any function but singularity, which does not multiply.
    fn new(matrix: &Matrix, diagonal: Diagonal, function: &ClassFunction, engine: Engine) -> Self {
        let mut reduction = Self::empty(matrix, diagonal, function.kind());
        if engine == Engine::Reference {
            if *function == ClassFunction::Determinant {
                let unit = Pow::pow(matrix.denominator(), matrix.order());
                reduction.recipe.constant = BigRational::new_raw(BigInt::one(), unit);
            }
            let whole = Subject::new(matrix.clone(), diagonal, function.clone(), false);
            reduction.pieces.push((whole, 1));
            return reduction;
        }
        let Some(core) = reduction.core(matrix, function) else {
            return reduction.zero();
        };
        for (piece, copies) in Part::distinct(&core.made_positive(diagonal == Diagonal::Signed)) {
            let (piece, own) = match function {
                ClassFunction::Bin(bins) => {
                    let (piece, multiple) = piece.primitive();
                    let mut bins = bins.times(&multiple.recip());
                    bins.narrow(|threshold| threshold.settled(&piece, diagonal));
                    (piece, ClassFunction::Bin(bins))
                }
                // Its spectrum is symmetric, and ranks have a kernel.
                ClassFunction::Inertia if Forest::new(&piece).bipartite => {
                    (shortened(&piece).0, ClassFunction::Rank)
                }
                ClassFunction::Spectrum(_) => (piece, function.clone()),
                _ if piece.is_graph() => (piece, function.clone()),
                ClassFunction::Meets(Criterion::Within(threshold)) => {
                    let (piece, threshold) = prove::rescaled(&piece, threshold);
                    (piece, ClassFunction::Meets(Criterion::Within(threshold)))
                }
                _ => {
                    let (piece, ratio) = shortened(&piece);
                    if *function == ClassFunction::Determinant {
                        reduction.recipe.constant =
                            times_powers(&reduction.recipe.constant, [(ratio, copies)]);
                    }
                    (piece, function.clone())
                }
            };
            match own
                .criterion()
                .and_then(|criterion| prove::settled(&piece, criterion, diagonal))
            {
                Some(true) => {}
                Some(false) => return reduction.zero(),
                None => reduction
                    .pieces
                    .push((Subject::new(piece, diagonal, own, false), copies)),
            }
        }
        reduction
    }

    /// Every signing fails, or has the determinant zero.
    pub fn zero(mut self) -> Self {
        (self.pieces, self.recipe.constant) = (Vec::new(), BigRational::zero());
        self
    }

    /// What is left without the edges that no term has, the pendant trees and the long paths.
    /// `None` if there is no term at all.
    fn core(&mut self, matrix: &Matrix, function: &ClassFunction) -> Option<Matrix> {
        if function.threshold().is_some()
            || matches!(function, ClassFunction::Spectrum(_) | ClassFunction::Bin(_))
        {
            return Some(matrix.clone());
        }
        let essential = |matrix: &Matrix| match function {
            ClassFunction::Rank | ClassFunction::Inertia => Some(matrix.clone()),
            _ => essential_part(matrix),
        };
        let mut core = essential(matrix)?;
        // On a small graph with few classes, the kernel is done before the fractions would be.
        while function.is_additive()
            || routes::CONTRACTION.is_chosen(core.order() > 24 || core.size() > core.order() + 16)
        {
            let contraction = Contraction::new(&core);
            if contraction.pairs == 0 {
                break;
            }
            routes::CONTRACTION.note(Taken, true);
            match function {
                ClassFunction::Rank => self.recipe.constant += BigInt::from(2 * contraction.pairs),
                ClassFunction::Determinant => {
                    self.recipe.constant =
                        times_powers(&self.recipe.constant, contraction.factors())
                }
                ClassFunction::Inertia => {
                    self.recipe.constant += code::of_inertia(contraction.pairs, contraction.pairs)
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
