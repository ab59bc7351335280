//! Counting up to symmetry, found from the matrix itself.
//!
//! An automorphism that keeps a vertex set S permutes the classes of the subgraph on S, and the
//! signings that extend two classes of one orbit have the same spectra. So a kernel needs only one
//! start from each orbit, weighted by its size. This module chooses S by the cost model.

mod growth;
mod normal_form;
mod sieve;

use std::collections::{BTreeMap, BTreeSet};

use fearless_simd::Level;

use super::cost::{self, Rates, power_of_two};
use super::kernel::Start;
use crate::classes::cycle_space::CycleSpace;
use crate::classes::symmetry::group::{self, Group, Pattern};
use crate::graph::{Diagonal, Matrix};

/// The most representatives to hold, at 32 bytes each.
const MAX_STARTS: usize = 10_000_000;

/// How many subsets of each size the search goes on from, and how many it tries in all.
const BEAM: usize = 3;
const MAX_SUBSETS: usize = 600;

/// The classes of the subgraph on `subset`, one from each orbit: bit `i` negates `edges[i]`.
pub struct Orbits {
    subset: u128,
    pub edges: Vec<usize>,
    pub starts: Vec<Start>,
}

impl Orbits {
    /// The one class of the empty subgraph.
    pub fn trivial() -> Self {
        Self {
            subset: 0,
            edges: Vec::new(),
            starts: vec![Start {
                signs: 0,
                weight: 1,
            }],
        }
    }

    /// Whether the starts settle the sign of `edge`.
    pub fn contains(&self, matrix: &Matrix, edge: usize) -> bool {
        let (u, v) = matrix.edge(edge);
        v < group::MAX_ORDER && self.subset >> u & self.subset >> v & 1 == 1
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Method {
    Sieve,
    Growth,
}

/// A subgraph with its group, and the modelled seconds to count through it.
pub struct Route {
    group: Group,
    method: Method,
    pub cost: f64,
}

fn space_of(matrix: &Matrix, diagonal: Diagonal, subset: u128) -> CycleSpace {
    CycleSpace::new(matrix, diagonal, |v| subset >> v & 1 == 1)
}

impl Route {
    /// The cheapest route that a beam search over subsets finds, if it costs less than `to_beat`.
    pub fn choose(
        matrix: &Matrix,
        diagonal: Diagonal,
        rank: usize,
        rates: Rates,
        to_beat: f64,
    ) -> Option<Self> {
        if matrix.order() > group::MAX_ORDER || to_beat < 10.0 * cost::STABILISER {
            return None;
        }
        let pattern = Pattern::new(matrix);
        let whole = pattern
            .stabiliser(u128::MAX >> (128 - matrix.order()))
            .filter(|group| group.order() > 1.0)?;
        let mut waiting = balls(&pattern, &whole);
        let mut seen = BTreeSet::new();
        let mut best: Option<Self> = None;
        let mut by_size: BTreeMap<u32, Vec<Group>> = BTreeMap::new();
        loop {
            for subset in waiting.drain(..) {
                let ceiling = best.as_ref().map_or(to_beat, |route| route.cost);
                if seen.len() >= MAX_SUBSETS || 2.0 * cost::STABILISER * seen.len() as f64 > ceiling
                {
                    return best;
                }
                let group = seen
                    .insert(subset)
                    .then(|| pattern.stabiliser(subset))
                    .flatten();
                let Some(group) = group.filter(|group| group.order() > 1.0) else {
                    continue;
                };
                let inside = space_of(matrix, diagonal, subset).rank();
                if let Some((method, cost)) =
                    price(&group, inside, rank - inside, rates).filter(|way| way.1 < ceiling)
                {
                    best = Some(Self {
                        group: group.clone(),
                        method,
                        cost,
                    });
                }
                by_size.entry(subset.count_ones()).or_default().push(group);
            }
            let Some((_, mut groups)) = by_size.pop_last() else {
                return best;
            };
            groups.sort_by(|a, b| b.order().total_cmp(&a.order()));
            groups.dedup_by_key(|group| group.order());
            for group in groups.iter().take(BEAM) {
                let parts = group
                    .orbits()
                    .into_iter()
                    .flat_map(|orbit| [1 << orbit.trailing_zeros(), orbit]);
                waiting.extend(parts.map(|part| group.subset ^ part));
            }
        }
    }

    pub fn describe(&self) -> String {
        format!(
            "{:.3e} symmetries of {} vertices",
            self.group.order(),
            self.group.subset.count_ones()
        )
    }

    /// Lists the orbits, on all threads.
    pub fn orbits(self, level: Level, matrix: &Matrix, diagonal: Diagonal) -> Orbits {
        let orbits = match self.method {
            Method::Growth => growth::representatives(level, matrix, diagonal, self.group),
            Method::Sieve => {
                let space = space_of(matrix, diagonal, self.group.subset);
                let starts = sieve::representatives(matrix, &space, &self.group);
                Orbits {
                    subset: self.group.subset,
                    edges: space.chords,
                    starts,
                }
            }
        };
        let total: u128 = orbits.starts.iter().map(|start| start.weight).sum();
        assert_eq!(
            total,
            1 << orbits.edges.len(),
            "the orbits must cover every class once"
        );
        orbits
    }
}

/// The balls around a vertex of each orbit, which keep that vertex's whole stabiliser.
fn balls(pattern: &Pattern, whole: &Group) -> Vec<u128> {
    let wider = |&ball: &u128| Some(pattern.widened(ball)).filter(|&wider| wider != ball);
    let centres = whole
        .orbits()
        .into_iter()
        .take(BEAM)
        .map(|orbit| 1 << orbit.trailing_zeros());
    let mut balls: Vec<u128> = centres
        .flat_map(|centre| std::iter::successors(Some(centre), wider))
        .collect();
    balls.reverse();
    balls
}

/// The cheaper way to list the orbits on 2^`inside` classes, and the cost with the kernel's share.
fn price(group: &Group, inside: usize, outside: usize, rates: Rates) -> Option<(Method, f64)> {
    let (classes, vertices) = (power_of_two(inside), group.subset.count_ones() as usize);
    let generic = classes / group.order();
    // Classes with symmetries of their own make short orbits, and more so under a large group.
    let small = group.order() <= sieve::MAX_GROUP;
    let starts = classes
        .min(if small {
            generic + 4.0 * generic.sqrt()
        } else {
            2.0 * generic + 40.0 * generic.sqrt()
        })
        .max(1.0);
    let (method, listing) = match small {
        true if inside <= sieve::MAX_RANK => (
            Method::Sieve,
            classes * cost::SIEVE_CLASS + group.order() * cost::SIEVE_ELEMENT,
        ),
        false if vertices <= normal_form::WIDTH => (
            Method::Growth,
            vertices as f64 * (starts * cost::NORMAL_FORM + cost::STABILISER),
        ),
        _ => return None,
    };
    let counting = starts
        * (rates.start * power_of_two(outside.saturating_sub(21))
            + rates.class * power_of_two(outside));
    (starts <= 0.9 * MAX_STARTS as f64).then_some((method, listing + counting))
}

/// A route by each method through a given subset, whether or not it pays.
/// No kernel overruns an infinite cost, so the factor never drops the route.
#[cfg(test)]
pub fn forced_routes(matrix: &Matrix, subset: u128) -> [Route; 2] {
    let group = Pattern::new(matrix).stabiliser(subset).unwrap();
    [Method::Sieve, Method::Growth].map(|method| Route {
        group: group.clone(),
        method,
        cost: f64::INFINITY,
    })
}
