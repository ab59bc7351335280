//! Orbits under a large group: the subgraph grows a vertex at a time, and after each step the
//! classes with one normal form merge and add their weights.

use fearless_simd::Level;
use rayon::prelude::*;

use super::group::{Pattern, StabiliserChain};
use super::normal_form::NormalForm;
use super::orbits::{Acted, MAX_STARTS, Orbits, add_equal};
use crate::classes::cube::OuterSigning;
use crate::classes::cycle_space::Span;
use crate::integer::ones;
use crate::route::Outcome::Taken;
use crate::routes;
use crate::simd::dispatch;

/// New classes are merged in after this many, which bounds the memory.
const ROUND: usize = 1 << 20;

/// The orbits for `target`, or for the largest subgraph on the way whose orbits fit in memory.
/// Only automorphisms of the `pattern` merge classes.
pub fn representatives(
    level: Level,
    acted: Acted,
    pattern: &Pattern,
    target: StabiliserChain,
) -> Orbits {
    let mut orbits = Orbits::trivial();
    for group in chain(pattern, target).into_iter().rev() {
        match Step::new(acted, &orbits, &group).take(level, &orbits.starts, &|_| true) {
            Some(larger) => orbits = larger,
            None => break,
        }
    }
    orbits
}

/// Ever smaller subsets, each time without the vertex that leaves the fewest classes to sort.
pub fn chain(pattern: &Pattern, target: StabiliserChain) -> Vec<StabiliserChain> {
    let gain = |group: &StabiliserChain| group.order() / pattern.crowding(group.subset);
    let smaller = |group: &StabiliserChain| {
        let without = |orbit: u128| pattern.stabiliser(group.subset ^ 1 << orbit.trailing_zeros());
        group
            .orbits()
            .into_iter()
            .map(without)
            .max_by(|a, b| gain(a).total_cmp(&gain(b)))
    };
    std::iter::successors(Some(target), smaller).collect()
}

/// The way from the orbits of one subgraph to those of a larger one.
pub struct Step {
    subset: u128,
    chords: Vec<usize>,
    /// The class in the larger subgraph of each sign of a parent, and of each new sign.
    old: Vec<u128>,
    new: Vec<u128>,
    pub normal_form: NormalForm,
}

impl Step {
    pub fn new(acted: Acted, parents: &Orbits, group: &StabiliserChain) -> Self {
        let (matrix, space) = (acted.matrix, acted.space(group.subset));
        let (mut span, vector) = (Span::default(), |edge: usize| space.vectors[edge]);
        let new = (0..matrix.size()).filter(|&edge| !parents.contains(matrix, edge));
        Self {
            subset: group.subset,
            old: parents.edges.iter().copied().map(vector).collect(),
            new: new.map(vector).filter(|&new| span.insert(new)).collect(),
            normal_form: NormalForm::new(matrix, &space, group, acted.mirror(&space)),
            chords: space.chords,
        }
    }

    /// The edges that the bits of a class of the larger subgraph negate.
    pub fn chords(&self) -> &[usize] {
        &self.chords
    }

    /// The number of new signs.
    pub fn bits(&self) -> usize {
        self.new.len()
    }

    /// The class that extends a parent by some new `signs`.
    pub fn child(&self, parent: OuterSigning, signs: u128) -> u128 {
        let sum =
            |vectors: &[u128], signs: u128| ones(signs).fold(0, |sum, bit| sum ^ vectors[bit]);
        sum(&self.old, parent.signs) ^ sum(&self.new, signs)
    }

    /// The orbits of the classes to `keep`. `None` if they do not fit in memory.
    pub fn take(
        self,
        level: Level,
        parents: &[OuterSigning],
        keep: &(dyn Fn(u128) -> bool + Sync),
    ) -> Option<Orbits> {
        let child = |index: usize| {
            crate::stop::check();
            let parent = parents[index >> self.bits()];
            let class = self.child(parent, (index % (1 << self.bits())) as u128);
            keep(class).then(|| OuterSigning {
                signs: dispatch!(level, simd => self.normal_form.of(simd, class)),
                weight: parent.weight,
            })
        };
        let children = parents
            .len()
            .checked_mul(1usize.checked_shl(self.bits() as u32)?)?;
        let mut starts = Vec::new();
        for first in (0..children).step_by(ROUND) {
            let indices = (first..children.min(first + ROUND)).into_par_iter();
            let mut fresh: Vec<OuterSigning> = indices.filter_map(child).collect();
            fresh.par_sort_unstable_by_key(|start| start.signs);
            add_equal(&mut fresh);
            merge(&mut starts, &fresh);
            if routes::FULL_MEMORY.is_chosen(starts.len() > MAX_STARTS) && starts.len() > 1 {
                routes::FULL_MEMORY.note(Taken, true);
                return None;
            }
        }
        Some(Orbits::held(self.subset, self.chords, starts))
    }
}

/// Merges two sorted lists from their ends, in the space of the first.
fn merge(starts: &mut Vec<OuterSigning>, fresh: &[OuterSigning]) {
    let mut old = starts.len();
    starts.reserve_exact(fresh.len());
    starts.extend(fresh);
    for (before, &start) in fresh.iter().enumerate().rev() {
        while old > 0 && starts[old - 1].signs > start.signs {
            starts[old + before] = starts[old - 1];
            old -= 1;
        }
        starts[old + before] = start;
    }
    add_equal(starts);
}
