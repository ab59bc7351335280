//! Orbits under a large group: the subgraph grows a vertex at a time, and after each step the
//! classes with one normal form merge and add their weights.

use fearless_simd::Level;
use rayon::prelude::*;

use super::normal_form::NormalForm;
use super::orbits::{MAX_STARTS, Orbits, space_of};
use crate::classes::cost::power_of_two;
use crate::classes::cube::Start;
use crate::classes::cycle_space::{CycleSpace, Span};
use crate::classes::symmetry::group::{Group, Pattern};
use crate::graph::{Diagonal, Matrix};
use crate::integer::ones;
use crate::simd::dispatch;

/// New classes are merged in after this many, which bounds the memory.
const ROUND: usize = 1 << 20;

/// The orbits for `target`, or for the largest subgraph on the way whose orbits fit in memory.
pub fn representatives(level: Level, matrix: &Matrix, diagonal: Diagonal, target: Group) -> Orbits {
    let mut orbits = Orbits::trivial();
    for group in chain(&Pattern::new(matrix), target).into_iter().rev() {
        match Step::new(matrix, diagonal, &orbits, &group).take(level, &|_| true) {
            Some(larger) => orbits = larger,
            None => break,
        }
    }
    orbits
}

/// Ever smaller subsets, each time without the vertex that leaves the largest group.
pub fn chain(pattern: &Pattern, target: Group) -> Vec<Group> {
    let smaller = |group: &Group| {
        let without = |orbit: u128| pattern.stabiliser(group.subset ^ 1 << orbit.trailing_zeros());
        group
            .orbits()
            .into_iter()
            .filter_map(without)
            .max_by(|a, b| a.order().total_cmp(&b.order()))
    };
    std::iter::successors(Some(target), smaller).collect()
}

/// The way from the orbits of one subgraph to those of a larger one.
pub struct Step<'a> {
    matrix: &'a Matrix,
    parents: &'a Orbits,
    group: &'a Group,
    space: CycleSpace,
    new_signs: Vec<usize>,
}

impl<'a> Step<'a> {
    pub fn new(
        matrix: &'a Matrix,
        diagonal: Diagonal,
        parents: &'a Orbits,
        group: &'a Group,
    ) -> Self {
        let (space, mut span) = (space_of(matrix, diagonal, group.subset), Span::default());
        let new_edges = (0..matrix.size()).filter(|&edge| !parents.contains(matrix, edge));
        let new_signs = new_edges
            .filter(|&edge| span.insert(space.vectors[edge]))
            .collect();
        Self {
            matrix,
            parents,
            group,
            space,
            new_signs,
        }
    }

    /// The edges that the bits of a class of the larger subgraph negate.
    pub fn chords(&self) -> &[usize] {
        &self.space.chords
    }

    /// The number of classes that the step looks at.
    pub fn children(&self) -> f64 {
        self.parents.starts.len() as f64 * power_of_two(self.new_signs.len())
    }

    /// The orbits of the classes to `keep`. `None` if they do not fit in memory.
    pub fn take(self, level: Level, keep: &(dyn Fn(u128) -> bool + Sync)) -> Option<Orbits> {
        let Self {
            matrix,
            parents,
            group,
            space,
            new_signs,
        } = self;
        let class = |edges: &[usize], signs: u128| {
            ones(signs).fold(0, |class, bit| class ^ space.vectors[edges[bit]])
        };
        let normal_form = NormalForm::new(matrix, &space, group);
        let child = |index: usize| {
            crate::stop::check();
            let parent = parents.starts[index >> new_signs.len()];
            let class = class(&parents.edges, parent.signs)
                ^ class(&new_signs, (index % (1 << new_signs.len())) as u128);
            keep(class).then(|| Start {
                signs: dispatch!(level, simd => normal_form.of(simd, class)),
                weight: parent.weight,
            })
        };
        let children = parents
            .starts
            .len()
            .checked_mul(1usize.checked_shl(new_signs.len() as u32)?)?;
        let mut starts = Vec::new();
        for first in (0..children).step_by(ROUND) {
            let indices = (first..children.min(first + ROUND)).into_par_iter();
            let mut fresh: Vec<Start> = indices.filter_map(child).collect();
            fresh.par_sort_unstable_by_key(|start| start.signs);
            add_equal(&mut fresh);
            merge(&mut starts, &fresh);
            if starts.len() > MAX_STARTS {
                return None;
            }
        }
        Some(Orbits {
            subset: group.subset,
            edges: space.chords,
            starts,
        })
    }
}

/// Merges two sorted lists from their ends, in the space of the first.
fn merge(starts: &mut Vec<Start>, fresh: &[Start]) {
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

fn add_equal(sorted: &mut Vec<Start>) {
    sorted.dedup_by(|later, kept| {
        let equal = later.signs == kept.signs;
        kept.weight += if equal { later.weight } else { 0 };
        equal
    });
}
