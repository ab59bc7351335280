//! Counting up to symmetry, found from the matrix itself.
//!
//! An automorphism that keeps a vertex set S permutes the classes of the subgraph on S, and the
//! signings that extend two classes of one orbit have the same spectra. So a kernel needs only one
//! start from each orbit, weighted by its size. This module chooses S by the cost model.

use std::collections::{BTreeMap, BTreeSet};

use fearless_simd::Level;

use super::group::{self, Group, Pattern};
use super::orbits::{MAX_STARTS, Orbits, space_of};
use super::{growth, normal_form, sieve};
use crate::classes::cost::{self, Rates, power_of_two};
use crate::graph::{Adjacency, Diagonal, Matrix};

/// How many subsets of each size the search goes on from, and how many it tries in all.
const BEAM: usize = 3;
const MAX_SUBSETS: usize = 600;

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

/// All automorphisms of the matrix, if there are any to be found and the `stake`, in seconds, is
/// worth the search.
pub fn symmetries(matrix: &Matrix, stake: f64) -> Option<Group> {
    if matrix.order() > group::MAX_ORDER
        || stake < 10.0 * cost::STABILISER
        || is_plainly_rigid(matrix)
    {
        return None;
    }
    let whole = Pattern::new(matrix).stabiliser(u128::MAX >> (128 - matrix.order()));
    whole.filter(|group| group.order() > 1.0)
}

/// Whether the sizes of the balls around each vertex and around those near it tell all vertices
/// apart. They do in most regular graphs, where the search for automorphisms is slowest.
fn is_plainly_rigid(matrix: &Matrix) -> bool {
    let (n, adjacency) = (matrix.order(), Adjacency::new(matrix));
    let (mut balls, mut colours) = (Vec::from_iter((0..n).map(|v| 1u128 << v)), vec![0u64; n]);
    for _ in 0..8 {
        let wider = |v: usize| {
            adjacency
                .neighbours(v)
                .fold(balls[v], |ball, u| ball | balls[u])
        };
        balls = (0..n).map(wider).collect();
        let colour = |v: usize| {
            let around = adjacency
                .neighbours(v)
                .fold(0u64, |sum, u| sum.wrapping_add(colours[u]));
            let mixed = (around.rotate_left(21) ^ colours[v] ^ u64::from(balls[v].count_ones()))
                .wrapping_mul(0x9e37_79b9_7f4a_7c15);
            mixed ^ mixed >> 29
        };
        colours = (0..n).map(colour).collect();
    }
    BTreeSet::from_iter(colours).len() == n
}

impl Route {
    /// The cheapest route that a beam search over subsets finds, if it costs less than `to_beat`.
    pub fn choose(
        matrix: &Matrix,
        diagonal: Diagonal,
        whole: &Group,
        rank: usize,
        rates: Rates,
        to_beat: f64,
    ) -> Option<Self> {
        let pattern = Pattern::new(matrix);
        let mut waiting = balls(&pattern, whole);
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
    let counting = rates.total(starts, outside);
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
