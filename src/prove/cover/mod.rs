//! The spectral radius ρ of a matrix's universal cover: the tree of its walks that never turn back.
//!
//! A fixed diagonal stays on the diagonal of the cover. A loop that takes a sign lifts to an edge, as
//! it does in a 2-lift. The radius of a disconnected matrix is the largest over its components.
//!
//! ρ is exact for small components with at most one cycle, and for regular and biregular ones. For
//! the others, `search` finds witnesses in floating point and `witness` proves an interval from them.

mod search;
mod witness;

use std::sync::{Mutex, OnceLock, PoisonError};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use self::search::Search;
use super::gauge::Gauge;
use super::magnitudes::ceiling;
use super::rounded::Rounded;
use super::shifted;
use super::sides::Sides;
use super::threshold::{Origin, Threshold, is_amenable};
use crate::algebra::number::Fixed;
use crate::algebra::real::{Enclosed, Real, STAGES};
use crate::algebra::tower::{self, Tower};
use crate::budget::Budget;
use crate::graph::{Diagonal, Forest, Matrix, Part};

/// The steps that an exact largest eigenvalue may take, before an interval has to do.
const EXACT_STEPS: u64 = 200_000_000;

/// The claim that the value of a signing is at most ρ.
pub fn threshold(whole: &Matrix, sides: Sides, diagonal: Diagonal) -> Threshold {
    let (positive, forest) = (
        whole.made_positive(diagonal == Diagonal::Signed),
        Forest::new(whole),
    );
    let is_forest = forest.size() == whole.size();
    let has_one_cycle =
        forest.components.len() == 1 && whole.size() == whole.order() && whole.loops() == 0;
    let origin = if is_forest || has_one_cycle {
        Origin::Perron
    } else {
        Origin::Cover(diagonal)
    };
    // The cover is bipartite, so its smallest eigenvalue is minus the largest with the diagonal negated.
    let mirrored = (diagonal == Diagonal::Fixed && whole.loops() > 0)
        .then(|| whole.negated().made_positive(false));
    let parts = [Some(positive), mirrored]
        .into_iter()
        .flatten()
        .flat_map(|matrix| Part::distinct(&matrix));
    let t = largest(parts.map(|(part, _)| part).collect(), |part| {
        Some(top(part, diagonal))
    });
    Threshold {
        origin,
        ..Threshold::at_most(t.expect("every part has a radius"), sides)
    }
}

/// The largest of a number over some parts, or 0 if there are none. The number of a part must not
/// exceed the spectral radius of its cover, so that most parts need no look.
pub fn largest(
    parts: Vec<Matrix>,
    mut number: impl FnMut(&Matrix) -> Option<Real>,
) -> Option<Real> {
    let mut parts: Vec<_> = parts
        .into_iter()
        .map(|part| (ceiling(&part, Sides::Both, Diagonal::Fixed), part))
        .collect();
    parts.sort_by(|a, b| b.0.cmp(&a.0));
    let mut contenders: Vec<Real> = Vec::new();
    let is_at_most = |x: &Real, y: &Real| {
        x.compare(y, &mut Budget::unlimited())
            .is_ok_and(|order| order.is_le())
    };
    for (ceiling, part) in parts {
        if contenders
            .iter()
            .any(|other| is_at_most(&ceiling.clone().into(), other))
        {
            break;
        }
        let own = number(&part)?;
        if !contenders.iter().any(|other| is_at_most(&own, other)) {
            contenders.retain(|other| !is_at_most(other, &own));
            contenders.push(own);
        }
    }
    Some(if contenders.len() > 1 {
        Real::enclosed(Largest(contenders))
    } else {
        contenders.pop().unwrap_or_else(Real::zero)
    })
}

/// The largest of some positive numbers that could not be told apart.
#[derive(Debug)]
struct Largest(Vec<Real>);

impl Enclosed for Largest {
    fn ends(&self, stage: usize) -> [BigRational; 2] {
        let each = self.0.iter().map(|number| number.interval(stage));
        each.reduce(|[a, b], [c, d]| [a.max(c), b.max(d)])
            .expect("there are numbers")
    }
}

/// The top of the spectrum of the cover of a connected matrix that is positive where it takes signs.
pub fn top(part: &Matrix, diagonal: Diagonal) -> Real {
    if let Some(radius) = biregular(part, diagonal) {
        return radius;
    }
    if is_amenable(part, diagonal) {
        let exact = shifted::value(part, Sides::Upper, &mut Budget(EXACT_STEPS));
        return exact.unwrap_or_else(|_| Real::enclosed(Perron::new(part)));
    }
    Real::enclosed(Cover {
        matrix: part.clone(),
        diagonal,
        stages: Default::default(),
        finer: Mutex::default(),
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

/// The largest eigenvalue of a large matrix with at most one cycle, to about eleven digits.
#[derive(Debug)]
struct Perron([BigRational; 2]);

impl Perron {
    fn new(part: &Matrix) -> Self {
        let rounded = Rounded::new(part, Sides::Upper);
        let (reach, unsigned) = (rounded.reach(), vec![false; part.size()]);
        let estimate =
            Gauge::new(&rounded).map_or(0.0, |gauge| gauge.estimate(&unsigned, -reach, reach, 52));
        let end = |direction: f64| {
            let gaps = std::iter::successors(Some(1e-11), |gap| Some(gap * 30.0));
            let mut ends = gaps.map(|gap| rounded.to_exact(estimate + direction * gap));
            let order = |end: &BigRational| {
                shifted::compare(
                    part,
                    Sides::Upper,
                    &end.clone().into(),
                    &mut Budget::unlimited(),
                )
            };
            ends.find(|end| order(end).is_ok_and(|order| order.is_lt() == (direction > 0.0)))
                .expect("a wide enough gap is proved")
        };
        Self([end(-1.0), end(1.0)])
    }
}

impl Enclosed for Perron {
    fn ends(&self, _: usize) -> [BigRational; 2] {
        self.0.clone()
    }
}

/// The top of the spectrum of a cover that branches. Each stage is computed when it is first needed.
#[derive(Debug)]
struct Cover {
    matrix: Matrix,
    diagonal: Diagonal,
    stages: [OnceLock<[BigRational; 2]>; STAGES.len()],
    /// The search where the last stage left it.
    finer: Mutex<Option<Search<Fixed>>>,
}

impl Enclosed for Cover {
    fn ends(&self, stage: usize) -> [BigRational; 2] {
        let narrow = || {
            let before = stage.checked_sub(1).map(|earlier| self.ends(earlier));
            let mut finer = self.finer.lock().unwrap_or_else(PoisonError::into_inner);
            let search = match finer.take() {
                Some(search) => search.narrowed(STAGES[stage]),
                None => Search::new(&self.matrix, self.diagonal)
                    .narrowed(STAGES[0])
                    .lengthened(&self.matrix),
            };
            let [low, high] = witness::interval(&self.matrix, &finer.insert(search).witness());
            before.map_or([low.clone(), high.clone()], |[a, b]| {
                [a.max(low), b.min(high)]
            })
        };
        self.stages[stage].get_or_init(narrow).clone()
    }
}
