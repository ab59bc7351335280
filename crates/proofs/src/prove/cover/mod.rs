//! The spectral radius ρ of a matrix's universal cover: the tree of its walks that never turn back.
//!
//! A fixed diagonal stays on the diagonal of the cover. A loop that takes a sign lifts to an edge, as
//! it does in a 2-lift. The radius of a disconnected matrix is the largest over its components.
//!
//! ρ is exact for small components with at most one cycle, and for regular and biregular ones. For
//! the others, `search` finds witnesses in floating point and `witness` proves an interval from them.

mod largest;
mod pair;
mod perron;
mod search;
mod shape;
mod system;
#[cfg(test)]
mod tests;
mod witness;

use std::sync::{Mutex, OnceLock, PoisonError};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

pub use self::largest::{largest, positive_parts};
use self::pair::Pair;
use self::perron::Perron;
use self::search::RadiusBracket;
use super::sides::Sides;
use super::threshold::{Origin, Peak, Threshold, is_amenable};
use super::{routes, shifted};
use crate::algebra::number::Fixed;
use crate::algebra::real::{Enclosed, Real, STAGES};
use crate::algebra::tower::{self, Tower};
use crate::budget::Budget;
use crate::graph::{Diagonal, Matrix};

/// The steps that an exact largest eigenvalue may take, before an interval has to do.
const EXACT_STEPS: u64 = 200_000_000;

/// The work that each stage of the search may take: about a minute.
const MAX_WORK: [usize; STAGES.len()] = [1 << 32, 1 << 30, 1 << 26];

/// The claim that the value of a signing is at most ρ.
pub fn threshold(whole: &Matrix, sides: Sides, diagonal: Diagonal) -> Threshold {
    let mut parts = positive_parts(whole, diagonal);
    let own = parts.len();
    // The cover is bipartite, so its smallest eigenvalue is minus the largest with the diagonal negated.
    if diagonal == Diagonal::Fixed {
        let looped = parts.iter().filter(|part| part.loops() > 0);
        let mirrored = Vec::from_iter(looped.map(|part| part.negated().made_positive(false)));
        parts.extend(mirrored);
    }
    let is_top = |part: &Matrix| is_amenable(part, diagonal);
    let (t, winners) = largest(&parts, &is_top, &mut |part| Some(top(part, diagonal)))
        .expect("every part has a radius");
    let always_attains = |&at: &usize| {
        let is_tree = diagonal.signable_edges(&parts[at]).count() < parts[at].order();
        let side = if at < own { 1.0 } else { -1.0 };
        is_tree && (parts[at].loops() == 0 || sides.signs().contains(&side))
    };
    let peak = match winners.iter().all(always_attains) {
        true => Peak::Tree,
        false => Peak::Unknown,
    };
    Threshold {
        origin: Origin::Cover(diagonal, peak),
        ..Threshold::at_most(t, sides)
    }
}

/// The top of the spectrum of the cover of a connected matrix that is positive where it takes signs.
pub fn top(part: &Matrix, diagonal: Diagonal) -> Real {
    if let Some(radius) = biregular(part, diagonal) {
        return radius;
    }
    if is_amenable(part, diagonal) {
        let exact = || shifted::value(part, Sides::Upper, &mut Budget(EXACT_STEPS)).ok();
        let exact = routes::EXACT_RADIUS.is_taken(true).then(exact).flatten();
        return exact.unwrap_or_else(|| Real::enclosed(Perron::new(part)));
    }
    Real::enclosed(Cover {
        matrix: part.clone(),
        diagonal,
        stages: Default::default(),
        search: Mutex::default(),
    })
}

/// a + w·(√(c−1) + √(d−1)), where each edge has the weight w and joins the degrees c and d, both at
/// least 2, and the fixed diagonal is a throughout.
fn biregular(part: &Matrix, diagonal: Diagonal) -> Option<Real> {
    let edges: Vec<usize> = diagonal.signable_edges(part).collect();
    let mut degrees = vec![0; part.order()];
    for (u, v) in edges.iter().map(|&edge| part.edge(edge)) {
        degrees[u] += 1;
        degrees[v] += usize::from(u != v);
    }
    let kind = |&edge: &usize| {
        let (c, d) = (degrees[part.edge(edge).0], degrees[part.edge(edge).1]);
        (c.min(d), c.max(d), part.numerator(edge))
    };
    let first = kind(edges.first()?);
    let potential = |v| {
        if edges.len() == part.size() {
            BigRational::zero()
        } else {
            part.entry(v, v)
        }
    };
    let shift = potential(0);
    if first.0 < 2
        || edges.iter().any(|edge| kind(edge) != first)
        || (1..part.order()).any(|v| potential(v) != shift)
    {
        return None;
    }
    let mut tower = Tower::default();
    let [c, d] =
        [first.0, first.1].map(|degree| tower.square_root(vec![BigInt::from(degree - 1).into()]));
    let radius = tower::sum(
        &tower::scaled(&tower::sum(&c, &d), &part.weight(edges[0]).abs()),
        &[shift],
    );
    Real::radical(tower, &radius, &mut Budget(EXACT_STEPS)).ok()
}

/// The top of the spectrum of a cover that branches. Each stage is computed when it is first needed.
#[derive(Debug)]
struct Cover {
    matrix: Matrix,
    diagonal: Diagonal,
    stages: [OnceLock<[BigRational; 2]>; STAGES.len()],
    /// The search where the last stage left it.
    search: Mutex<Option<Progress>>,
}

/// Each stage searches in longer numbers than the one before.
#[derive(Debug)]
enum Progress {
    Doubles(RadiusBracket<f64>),
    Pairs(RadiusBracket<Pair>),
}

impl Cover {
    /// Runs the next stage, which must be `stage`.
    fn advance(&self, stage: usize) -> [BigRational; 2] {
        let (matrix, bits, work) = (&self.matrix, STAGES[stage], MAX_WORK[stage]);
        let mut kept = self.search.lock().unwrap_or_else(PoisonError::into_inner);
        let (ends, progress) = match kept.take() {
            None => {
                let search = RadiusBracket::new(matrix, self.diagonal).narrowed(bits, work);
                (
                    witness::interval(matrix, &search.witness()),
                    Some(Progress::Doubles(search)),
                )
            }
            Some(Progress::Doubles(search)) => {
                let search = search
                    .converted(matrix, 1e-13, |x| Pair::from(x))
                    .narrowed(bits, work);
                (
                    witness::interval(matrix, &search.witness()),
                    Some(Progress::Pairs(search)),
                )
            }
            Some(Progress::Pairs(search)) => {
                let search = search
                    .converted(matrix, 1e-27, Fixed::clone)
                    .narrowed(bits, work);
                (witness::interval(matrix, &search.witness()), None)
            }
        };
        *kept = progress;
        ends
    }
}

impl Enclosed for Cover {
    fn ends(&self, stage: usize) -> [BigRational; 2] {
        let narrow = || {
            let before = stage.checked_sub(1).map(|earlier| self.ends(earlier));
            let [low, high] = self.advance(stage);
            before.map_or([low.clone(), high.clone()], |[a, b]| {
                [a.max(low), b.min(high)]
            })
        };
        self.stages[stage].get_or_init(narrow).clone()
    }
}
