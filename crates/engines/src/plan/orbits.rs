//! Counting up to symmetry, found from the matrix itself.
//!
//! An automorphism that keeps a vertex set S permutes the classes of the subgraph on S, and the
//! signings that extend two classes of one orbit have the same spectra. So a kernel needs only one
//! start from each orbit, weighted by its size. This module chooses S by the cost model.

use fearless_simd::Level;

use crate::classes::cost::{self, power_of_two};
use crate::classes::symmetry::group::{Pattern, StabiliserChain};
use crate::classes::symmetry::orbits::{Acted, HELD_SECONDS, Orbits};
use crate::classes::symmetry::{extension, normal_form, sieve};
use crate::graph::{Adjacency, Diagonal, Matrix};
use crate::route::Outcome::Taken;
use crate::routes;

/// How many subsets of each size the search goes on from, and how many it tries in all.
const BEAM: usize = 3;
const MAX_SUBSETS: usize = 600;

/// A subgraph with its group, and the modelled seconds to count through it.
pub struct OrbitPlan {
    group: StabiliserChain,
    is_sieved: bool,
    /// About the number of starts, and the seconds to list them.
    pub starts: f64,
    pub listing: f64,
    pub cost: f64,
}

/// Modelled seconds for the kernel, from a subset, the number of its starts, and its free signs.
pub type Counting<'a> = &'a dyn Fn(u128, f64, usize) -> f64;

/// The automorphisms of a matrix of at most 128 rows, if it has any.
pub fn symmetries(matrix: &Matrix, diagonal: Diagonal) -> Option<(Pattern, StabiliserChain)> {
    if is_plainly_rigid(matrix) {
        return None;
    }
    let pattern = Pattern::new(matrix, diagonal);
    let whole = pattern.stabiliser(u128::MAX >> (128 - matrix.order()));
    (whole.order() > 1.0).then_some((pattern, whole))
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
    colours.sort_unstable();
    colours.windows(2).all(|pair| pair[0] != pair[1])
}

impl OrbitPlan {
    /// The cheapest plan that a beam search over subsets finds, if it costs less than `to_beat`.
    pub fn choose(
        acted: Acted,
        (pattern, whole): &(Pattern, StabiliserChain),
        counting: Counting,
        to_beat: f64,
    ) -> Option<Self> {
        let (mut waiting, mut seen) = (balls(pattern, whole), Vec::new());
        let (mut best, mut open) = (None::<Self>, Vec::<StabiliserChain>::new());
        'search: while !(waiting.is_empty() && open.is_empty()) {
            for subset in waiting.drain(..) {
                let ceiling = best.as_ref().map_or(to_beat, |plan| plan.cost);
                if seen.len() >= MAX_SUBSETS || 2.0 * cost::STABILISER * seen.len() as f64 > ceiling
                {
                    break 'search;
                } else if seen.contains(&subset) {
                    continue;
                }
                seen.push(subset);
                let group = pattern.stabiliser(subset);
                if group.order() > 1.0 {
                    let plan = Self::priced(acted, pattern, &group, counting);
                    best = plan.filter(|plan| plan.cost < ceiling).or(best);
                    open.push(group);
                }
            }
            // The search goes on from the largest subsets, and of those from the largest groups.
            let size = |group: &StabiliserChain| group.subset.count_ones();
            let (largest, mut below) = (open.iter().map(size).max(), f64::INFINITY);
            for _ in 0..BEAM {
                let fresh = |group: &&StabiliserChain| {
                    Some(size(group)) == largest && group.order() < below
                };
                let by_order =
                    |a: &&StabiliserChain, b: &&StabiliserChain| b.order().total_cmp(&a.order());
                let Some(group) = open.iter().filter(fresh).min_by(by_order) else {
                    break;
                };
                below = group.order();
                for orbit in group.orbits() {
                    waiting.extend(
                        [1 << orbit.trailing_zeros(), orbit].map(|part| group.subset ^ part),
                    );
                }
            }
            open.retain(|group| Some(size(group)) != largest);
        }
        best
    }

    /// By the cheaper way to list the orbits, with the kernel's share.
    fn priced(
        acted: Acted,
        pattern: &Pattern,
        group: &StabiliserChain,
        counting: Counting,
    ) -> Option<Self> {
        let ((starts, inside), size) = (estimate(acted, pattern, group), group.subset.count_ones());
        let is_small = group.order() <= sieve::MAX_GROUP;
        let is_sieved = is_small && routes::SIEVED_ORBITS.is_chosen(true);
        let listing = if is_sieved && inside <= sieve::MAX_RANK {
            power_of_two(inside) * cost::SIEVE_CLASS + group.order() * cost::SIEVE_ELEMENT
        } else if !is_sieved && size as usize <= normal_form::WIDTH {
            let each = f64::from(size) * cost::CANDIDATE + cost::NORMAL_FORM;
            growth(group, starts).min(HELD_SECONDS + starts * each)
        } else {
            return None;
        };
        Some(Self {
            group: group.clone(),
            is_sieved,
            starts,
            listing,
            cost: listing + counting(group.subset, starts, inside),
        })
    }

    pub fn order(&self) -> f64 {
        self.group.order()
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
    pub fn orbits(self, level: Level, acted: Acted, pattern: Pattern, rank: usize) -> Orbits {
        let orbits = if self.is_sieved {
            routes::SIEVED_ORBITS.note(Taken, true);
            sieve::representatives(acted, &self.group)
        } else {
            let is_quick = |group: &StabiliserChain| {
                let seconds = growth(group, estimate(acted, &pattern, group).0);
                // Forced, the units add the last two vertices.
                let is_last = group.subset.count_ones() + 2 > self.group.subset.count_ones();
                seconds <= HELD_SECONDS && !(is_last && routes::STREAMED_GROWTH.is_chosen(false))
            };
            extension::representatives(
                level,
                acted,
                pattern.clone(),
                (self.group.clone(), rank),
                &is_quick,
            )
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
fn estimate(acted: Acted, pattern: &Pattern, group: &StabiliserChain) -> (f64, usize) {
    let space = acted.space(group.subset);
    let classes = power_of_two(space.rank());
    let generic = classes / group.order() / if acted.mirror(&space) == 0 { 1.0 } else { 2.0 };
    // Classes with symmetries of their own make short orbits, and more so under a large group.
    let starts = match group.order() <= sieve::MAX_GROUP {
        true => generic + 4.0 * generic.sqrt(),
        false => 1.5 * generic + 40.0 * generic.sqrt(),
    };
    let starts = starts.max(generic * pattern.crowding(group.subset));
    (starts.clamp(1.0, classes), space.rank())
}

/// Modelled seconds to grow so many orbits in memory.
fn growth(group: &StabiliserChain, starts: f64) -> f64 {
    f64::from(group.subset.count_ones()) * (starts * cost::NORMAL_FORM + cost::STABILISER)
}
