//! Orbits under a large group: the subgraph grows a vertex at a time, and after each step the
//! classes with one normal form merge and add their weights.

use fearless_simd::Level;
use rayon::prelude::*;

use super::normal_form::NormalForm;
use super::{MAX_STARTS, Orbits, space_of};
use crate::classes::cycle_space::Span;
use crate::classes::symmetry::group::{Group, Pattern};
use crate::count::kernel::Start;
use crate::graph::{Diagonal, Matrix};
use crate::integer::ones;
use crate::simd::dispatch;

/// New classes are merged in after this many, which bounds the memory.
const ROUND: usize = 1 << 20;

/// The orbits for `target`, or for the largest subgraph on the way whose orbits fit in memory.
pub fn representatives(level: Level, matrix: &Matrix, diagonal: Diagonal, target: Group) -> Orbits {
    let mut orbits = Orbits::trivial();
    for group in chain(&Pattern::new(matrix), target).into_iter().rev() {
        match extend(level, matrix, diagonal, &orbits, &group) {
            Some(larger) => orbits = larger,
            None => break,
        }
    }
    orbits
}

/// Ever smaller subsets, each time without the vertex that leaves the largest group.
fn chain(pattern: &Pattern, target: Group) -> Vec<Group> {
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

fn extend(
    level: Level,
    matrix: &Matrix,
    diagonal: Diagonal,
    orbits: &Orbits,
    group: &Group,
) -> Option<Orbits> {
    let space = space_of(matrix, diagonal, group.subset);
    let mut span = Span::default();
    let new_edges = (0..matrix.size()).filter(|&edge| !orbits.contains(matrix, edge));
    let new_signs: Vec<usize> = new_edges
        .filter(|&edge| span.insert(space.vectors[edge]))
        .collect();
    let class = |edges: &[usize], signs: u128| {
        ones(signs).fold(0, |class, bit| class ^ space.vectors[edges[bit]])
    };
    let normal_form = NormalForm::new(matrix, &space, group);
    let child = |index: usize| {
        let parent = orbits.starts[index >> new_signs.len()];
        let class = class(&orbits.edges, parent.signs)
            ^ class(&new_signs, (index % (1 << new_signs.len())) as u128);
        Start {
            signs: dispatch!(level, simd => normal_form.of(simd, class)),
            weight: parent.weight,
        }
    };
    let children = orbits
        .starts
        .len()
        .checked_mul(1usize.checked_shl(new_signs.len() as u32)?)?;
    let mut starts = Vec::new();
    for first in (0..children).step_by(ROUND) {
        let mut fresh: Vec<Start> = (first..children.min(first + ROUND))
            .into_par_iter()
            .map(child)
            .collect();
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
