//! Counting up to symmetry, found from the matrix itself.
//!
//! An automorphism that keeps a vertex set S permutes the classes of the subgraph on S, and the
//! signings that extend two classes of one orbit have the same spectra. So a kernel needs only one
//! start from each orbit, weighted by its size. This module chooses S by the cost model.

use std::collections::{BTreeMap, BTreeSet};

use fearless_simd::Level;

use crate::classes::cost::{self, power_of_two};
use crate::classes::symmetry::group::{self, Pattern, StabiliserChain};
use crate::classes::symmetry::orbits::{Acted, HELD_SECONDS, Orbits};
use crate::classes::symmetry::{extension, normal_form, sieve};
use crate::graph::{Adjacency, Matrix};

/// How many subsets of each size the search goes on from, and how many it tries in all.
const BEAM: usize = 3;
const MAX_SUBSETS: usize = 600;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Method {
    Sieve,
    Growth,
}

/// A subgraph with its group, and the modelled seconds to count through it.
pub struct OrbitPlan {
    group: StabiliserChain,
    method: Method,
    /// The most seconds of listing to do before the units.
    held: f64,
    /// About the number of starts.
    pub starts: f64,
    pub cost: f64,
}

/// Modelled seconds for the kernel, from a subset, the number of its starts, and its free signs.
pub type Counting<'a> = &'a dyn Fn(u128, f64, usize) -> f64;

/// All automorphisms of the matrix, if there are any to be found and the `stake`, in seconds, is
/// worth the search.
pub fn symmetries(matrix: &Matrix, stake: f64) -> Option<StabiliserChain> {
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

impl OrbitPlan {
    /// The cheapest route that a beam search over subsets finds, if it costs less than `to_beat`.
    pub fn choose(
        acted: Acted,
        whole: &StabiliserChain,
        counting: Counting,
        to_beat: f64,
    ) -> Option<Self> {
        let pattern = Pattern::new(acted.matrix);
        let mut waiting = balls(&pattern, whole);
        let mut seen = BTreeSet::new();
        let mut best: Option<Self> = None;
        let mut by_size: BTreeMap<u32, Vec<StabiliserChain>> = BTreeMap::new();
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
                if let Some(route) =
                    Self::priced(acted, &group, counting).filter(|route| route.cost < ceiling)
                {
                    best = Some(route);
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

    /// By the cheaper way to list the orbits, with the kernel's share.
    fn priced(acted: Acted, group: &StabiliserChain, counting: Counting) -> Option<Self> {
        let (starts, inside) = estimate(acted, group);
        let (method, listing) = match group.order() <= sieve::MAX_GROUP {
            true if inside <= sieve::MAX_RANK => (
                Method::Sieve,
                power_of_two(inside) * cost::SIEVE_CLASS + group.order() * cost::SIEVE_ELEMENT,
            ),
            false if group.subset.count_ones() as usize <= normal_form::WIDTH => {
                let each =
                    f64::from(group.subset.count_ones()) * cost::CANDIDATE + cost::NORMAL_FORM;
                (
                    Method::Growth,
                    growth(group, starts).min(HELD_SECONDS + starts * each),
                )
            }
            _ => return None,
        };
        Some(Self {
            group: group.clone(),
            method,
            held: HELD_SECONDS,
            starts,
            cost: listing + counting(group.subset, starts, inside),
        })
    }

    pub fn subset(&self) -> u128 {
        self.group.subset
    }

    pub fn describe(&self) -> String {
        format!(
            "{:.3e} symmetries of {} vertices",
            self.group.order(),
            self.group.subset.count_ones()
        )
    }

    /// Lists the orbits that are to be held, on all threads, for a matrix with `rank` free signs.
    pub fn orbits(self, level: Level, acted: Acted, rank: usize) -> Orbits {
        let orbits = match self.method {
            Method::Sieve => sieve::representatives(acted, &self.group, self.held),
            Method::Growth => {
                let is_quick =
                    |group: &StabiliserChain| growth(group, estimate(acted, group).0) <= self.held;
                extension::representatives(level, acted, (self.group.clone(), rank), is_quick)
            }
        };
        let total: u128 = orbits.starts.iter().map(|start| start.weight).sum();
        let later: usize = orbits.stages.iter().map(|stage| stage.shape().bits).sum();
        assert_eq!(
            total << later,
            1 << orbits.edges.len(),
            "the orbits must cover every class once"
        );
        orbits
    }
}

/// The balls around a vertex of each orbit, which keep that vertex's whole stabiliser.
fn balls(pattern: &Pattern, whole: &StabiliserChain) -> Vec<u128> {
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

/// About the number of orbits on the classes of the group's subgraph, and its number of free signs.
fn estimate(acted: Acted, group: &StabiliserChain) -> (f64, usize) {
    let space = acted.space(group.subset);
    let classes = power_of_two(space.rank());
    let generic = classes / group.order() / if acted.mirror(&space) == 0 { 1.0 } else { 2.0 };
    // Classes with symmetries of their own make short orbits, and more so under a large group.
    let starts = match group.order() <= sieve::MAX_GROUP {
        true => generic + 4.0 * generic.sqrt(),
        false => 1.5 * generic + 40.0 * generic.sqrt(),
    };
    (starts.clamp(1.0, classes), space.rank())
}

/// Modelled seconds to grow so many orbits in memory.
fn growth(group: &StabiliserChain, starts: f64) -> f64 {
    f64::from(group.subset.count_ones()) * (starts * cost::NORMAL_FORM + cost::STABILISER)
}

/// A route by each method through a given subset, whether or not it pays: with all orbits held, with
/// those of a few vertices, and with none. No kernel overruns an infinite cost, so none is dropped.
#[cfg(test)]
pub fn forced_routes(matrix: &Matrix, subset: u128) -> Vec<OrbitPlan> {
    let group = Pattern::new(matrix).stabiliser(subset).unwrap();
    let ways = [
        (Method::Sieve, f64::INFINITY),
        (Method::Sieve, 0.0),
        (Method::Growth, f64::INFINITY),
        (Method::Growth, 4.5 * cost::STABILISER),
        (Method::Growth, 0.0),
    ];
    let route = |(method, held)| OrbitPlan {
        group: group.clone(),
        method,
        held,
        starts: 1.0,
        cost: f64::INFINITY,
    };
    ways.map(route).into()
}
