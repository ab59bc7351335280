//! What there is to know of one matrix as it is signed, put together from its components.
//! Structure takes about linear time; the rest is left out where the budget does not reach it.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Pow, Zero};

use super::effort::Effort;
use crate::algebra::bareiss::Inertia;
use crate::algebra::real::Real;
use crate::budget::{Budget, SMALL_STEPS};
use crate::error::Result;
use crate::graph::{Adjacency, CoverMatching, Forest, Matrix, Part};
use crate::prove::{self, Criterion, Enclosure, Query, Sides, Threshold, enclose, ramanujan_bound};

/// Each fact about a component of up to this order may take [`SMALL_STEPS`], whatever the budget.
const SMALL_ORDER: usize = 64;

/// Proved facts about one signed matrix. A fact is `None` where the budget did not reach it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Inspection {
    /// The determinant.
    pub determinant: Option<BigRational>,
    /// The rank.
    pub rank: Option<usize>,
    /// The numbers of positive, zero and negative eigenvalues.
    pub inertia: Option<Inertia>,
    /// Encloses the smallest eigenvalue. `None` only at order 0.
    pub smallest: Option<Enclosure>,
    /// Encloses the largest eigenvalue. `None` only at order 0.
    pub largest: Option<Enclosure>,
    /// Whether the determinant is not zero.
    pub invertible: Option<bool>,
    /// Whether no eigenvalue is negative.
    pub psd: Option<bool>,
    /// Whether max |λ| ≤ 2√(Δ−1).
    pub ramanujan: Option<bool>,
    /// Whether the largest eigenvalue is at most 2√(Δ−1).
    pub ramanujan_upper: Option<bool>,
    /// Whether every cycle, loops included, has an even number of negative entries.
    pub balanced: bool,
    /// Whether the support is bipartite. A loop makes it not so.
    pub bipartite: bool,
    /// The connected components of the support.
    pub components: usize,
    /// The non-zero diagonal entries.
    pub loops: usize,
    /// The negative entries on or above the diagonal.
    pub negative_entries: usize,
    /// The fewest non-zero entries in a row.
    pub min_degree: usize,
    /// The most non-zero entries in a row, Δ.
    pub max_degree: usize,
    /// The order less the largest rank of any signing: 0 exactly if there is a perfect 2-matching.
    pub deficiency: usize,
}

/// Equal components: one of them, how many there are, and what is known of each.
struct Kind {
    matrix: Matrix,
    copies: usize,
    determinant: Option<BigRational>,
    rank: Option<usize>,
    inertia: Option<Inertia>,
    smallest: Enclosure,
    largest: Enclosure,
}

/// Describes `matrix` as it is signed. Components of up to 64 vertices are described in full whatever
/// the budget, unless their entries are very long.
///
/// No input makes this fail.
///
/// ```
/// # use signings_engines::api as signings;
/// use signings::{BigInt, Effort, Matrix, inspect};
/// let square = Matrix::from_integers(4, [(0, 1, 1), (1, 2, 1), (2, 3, 1), (0, 3, -1)])?;
/// let facts = inspect(&square, &Effort::default())?;
/// assert_eq!(facts.determinant, Some(BigInt::from(4).into()));
/// assert!(facts.bipartite && !facts.balanced);
/// # Ok::<(), signings::Error>(())
/// ```
pub fn inspect(matrix: &Matrix, effort: &Effort) -> Result<Inspection> {
    Ok(inspect_with(matrix, matrix, &[], effort).0)
}

/// The same, with a verdict on each of some further eigenvalue bounds. The facts of structure are those
/// of the `graph`, of which `matrix` may be the Laplacian.
pub fn inspect_with(
    graph: &Matrix,
    matrix: &Matrix,
    further: &[Query],
    effort: &Effort,
) -> (Inspection, Vec<Option<bool>>) {
    let (adjacency, forest) = (Adjacency::new(graph), Forest::new(graph));
    let (degrees, deficiency) = (graph.degrees(), CoverMatching::new(&adjacency).deficiency());
    let max_degree = degrees.iter().copied().max().unwrap_or(0);
    let budget = &mut effort.budget();
    let kinds = describe_components(matrix, effort, budget);
    let total = |count: &dyn Fn(&Kind) -> Option<usize>| {
        kinds
            .iter()
            .map(|kind| Some(count(kind)? * kind.copies))
            .sum::<Option<usize>>()
    };
    let rank = total(&|kind| kind.rank);
    let positive = total(&|kind| Some(kind.inertia?.positive));
    let inertia = rank.zip(positive).map(|(rank, positive)| Inertia {
        positive,
        zero: matrix.order() - rank,
        negative: rank - positive,
    });
    let determinant = determinant(&kinds);
    let singular = determinant
        .as_ref()
        .map(Zero::is_zero)
        .or(rank.map(|rank| rank < matrix.order()));
    let bound = ramanujan_bound(max_degree);
    let mut verdict = |threshold| holds(&kinds, &threshold, budget);
    let inspection = Inspection {
        determinant,
        rank,
        inertia,
        smallest: kinds
            .iter()
            .map(|kind| kind.smallest.clone().negated())
            .reduce(Enclosure::max)
            .map(Enclosure::negated),
        largest: kinds
            .iter()
            .map(|kind| kind.largest.clone())
            .reduce(Enclosure::max),
        invertible: singular.map(|singular| !singular),
        psd: inertia
            .map(|inertia| inertia.negative == 0)
            .or_else(|| verdict(Threshold::at_most(Real::zero(), Sides::Lower))),
        ramanujan: verdict(Threshold::at_most(bound.clone(), Sides::Both)),
        ramanujan_upper: verdict(Threshold::at_most(bound, Sides::Upper)),
        balanced: forest.is_balanced(graph, 1.0),
        bipartite: forest.bipartite,
        components: forest.components.len(),
        loops: graph.loops(),
        negative_entries: (0..graph.size())
            .filter(|&edge| graph.is_negative(edge))
            .count(),
        min_degree: degrees.iter().copied().min().unwrap_or(0),
        max_degree,
        deficiency,
    };
    let further = further
        .iter()
        .map(|query| verdict(query.criterion.threshold()?.clone()));
    (inspection, further.collect())
}

/// Runs `work` on at most `steps` of the budget, or on a little more for a small matrix.
fn spend<T>(
    matrix: &Matrix,
    steps: u64,
    budget: &mut Budget,
    work: impl FnOnce(&Matrix, &mut Budget) -> T,
) -> T {
    let least = if matrix.order() <= SMALL_ORDER {
        SMALL_STEPS
    } else {
        0
    };
    budget.lend(steps, |budget| {
        budget.lend_at_least(least, |budget| work(matrix, budget))
    })
}

fn describe_components(matrix: &Matrix, effort: &Effort, budget: &mut Budget) -> Vec<Kind> {
    let (kinds, mut rng) = (Part::kinds(matrix), effort.stream());
    let left = (1..=kinds.len()).rev();
    let describe = |(mut parts, left): (Vec<Part>, usize)| {
        let (copies, matrix) = (parts.len(), parts.swap_remove(0).matrix);
        let quarter = budget.share(left) / 4;
        let mut top = |signed: &Matrix| {
            budget.lend(quarter, |budget| {
                enclose(signed, Sides::Upper, &mut rng, budget)
            })
        };
        let largest = top(&matrix);
        let mirrored = if Forest::new(&matrix).bipartite {
            largest.clone()
        } else {
            top(&matrix.negated())
        };
        let inertia = spend(&matrix, 2 * quarter, budget, prove::inertia).ok();
        let rank = inertia
            .map(|inertia| inertia.rank())
            .or_else(|| spend(&matrix, quarter, budget, prove::rank).ok());
        let determinant = match rank {
            Some(rank) if rank < matrix.order() => Some(BigRational::zero()),
            _ => spend(&matrix, 2 * quarter, budget, prove::determinant).ok(),
        };
        Kind {
            matrix,
            copies,
            determinant,
            rank,
            inertia,
            smallest: mirrored.negated(),
            largest,
        }
    };
    kinds.into_iter().zip(left).map(describe).collect()
}

fn determinant(kinds: &[Kind]) -> Option<BigRational> {
    if kinds
        .iter()
        .any(|kind| kind.determinant.as_ref().is_some_and(Zero::is_zero))
    {
        return Some(BigRational::zero());
    }
    let (mut numerator, mut denominator) = (BigInt::one(), BigInt::one());
    for kind in kinds {
        let own = kind.determinant.as_ref()?;
        for (product, factor) in [
            (&mut numerator, own.numer()),
            (&mut denominator, own.denom()),
        ] {
            // Reducing a fraction is quadratic, and nobody reads so many digits.
            if product.bits() + (factor.bits() - 1) * kind.copies as u64 > 1 << 18 {
                return None;
            }
            *product *= Pow::pow(factor, kind.copies);
        }
    }
    let common = crate::integer::content([numerator.clone(), denominator.clone()]);
    Some(BigRational::new_raw(
        numerator / &common,
        denominator / common,
    ))
}

/// Reads an eigenvalue bound off the enclosures, and proves it afresh only where they straddle it.
fn holds(kinds: &[Kind], threshold: &Threshold, budget: &mut Budget) -> Option<bool> {
    let mut all = Some(true);
    for kind in kinds {
        let (above, below) = (kind.largest.clone(), kind.smallest.clone().negated());
        let value = match threshold.sides {
            Sides::Upper => above,
            Sides::Lower => below,
            Sides::Both => above.max(below),
        };
        let admits = |end: BigRational| {
            let order = threshold
                .t
                .compare(&end.into(), &mut Budget(SMALL_STEPS))
                .ok()?;
            Some(threshold.admits(order.reverse()))
        };
        let verdict = match [value.low, value.high].map(admits) {
            [Some(false), _] => Some(false),
            [_, Some(true)] => Some(true),
            _ => {
                let criterion = Criterion::Within(threshold.clone());
                spend(&kind.matrix, budget.0, budget, |signed, budget| {
                    prove::holds(signed, &criterion, budget)
                })
                .ok()
            }
        };
        if verdict == Some(false) {
            return verdict;
        }
        all = all.and(verdict);
    }
    all
}
