//! Representatives for the classes of an induced subgraph: some held in memory, and from those any
//! number more, which each unit of work makes for itself.

use std::ops::Range;
use std::sync::Arc;

use super::group::MAX_ORDER;
use crate::classes::cost::power_of_two;
use crate::classes::cube::OuterSigning;
use crate::classes::cycle_space::CycleSpace;
use crate::graph::{Diagonal, Matrix};

/// The most representatives to hold, at 32 bytes each.
pub const MAX_STARTS: usize = 10_000_000;

/// A listing that is modelled to take longer is left to the units, which are saved and sharded.
pub const HELD_SECONDS: f64 = 0.3;

/// The classes of the subgraph on `subset`, one from each orbit: bit `i` negates `edges[i]`.
///
/// An orbit may be left out if every class that extends it is proved to fail.
#[derive(Clone)]
pub struct Orbits {
    pub subset: u128,
    pub edges: Vec<usize>,
    /// The representatives, or with stages those that the first stage starts from.
    pub starts: Vec<OuterSigning>,
    pub stages: Vec<Arc<dyn Stage>>,
}

/// Turns one representative into those of a larger subgraph, without a look at any other.
pub trait Stage: Send + Sync {
    fn shape(&self) -> Shape;

    /// The candidate of this number, if it is kept.
    fn child(&self, parent: OuterSigning, number: u128) -> Option<OuterSigning>;
}

#[derive(Clone, Copy)]
pub struct Shape {
    /// Each parent has 2 to this power candidates.
    pub bits: usize,
    /// About this share of them is kept.
    pub share: f64,
    /// Modelled seconds for each.
    pub seconds: f64,
    /// The weights come out this many times too large, which keeps them whole numbers.
    pub scale: u128,
}

impl Orbits {
    /// The one class of the empty subgraph.
    pub fn trivial() -> Self {
        let only = OuterSigning {
            signs: 0,
            weight: 1,
        };
        Self::held(0, Vec::new(), vec![only])
    }

    pub fn held(subset: u128, edges: Vec<usize>, starts: Vec<OuterSigning>) -> Self {
        Self {
            subset,
            edges,
            starts,
            stages: Vec::new(),
        }
    }

    /// Whether the starts settle the sign of `edge`.
    pub fn contains(&self, matrix: &Matrix, edge: usize) -> bool {
        lies_within(self.subset, matrix, edge)
    }

    fn shapes(&self) -> impl Iterator<Item = Shape> {
        self.stages.iter().map(|stage| stage.shape())
    }

    /// The number of candidates of the last stage, counting those whose parents are not kept.
    pub fn candidates(&self) -> u128 {
        (self.starts.len() as u128) << self.shapes().map(|shape| shape.bits).sum::<usize>()
    }

    pub fn scale(&self) -> u128 {
        self.shapes().map(|shape| shape.scale).product()
    }

    /// About how many representatives there are, and the modelled seconds to make them.
    pub fn estimate(&self) -> (f64, f64) {
        let next = |(kept, seconds): (f64, f64), shape: Shape| {
            let candidates = kept * power_of_two(shape.bits);
            (
                candidates * shape.share,
                seconds + candidates * shape.seconds,
            )
        };
        self.shapes().fold((self.starts.len() as f64, 0.0), next)
    }

    /// The representatives among some candidates. With stages, the range must be one of the pieces
    /// that the multiples of a power of two cut them into.
    pub fn among(&self, candidates: Range<u128>) -> Vec<OuterSigning> {
        self.after(&self.stages, candidates)
    }

    fn after(&self, stages: &[Arc<dyn Stage>], candidates: Range<u128>) -> Vec<OuterSigning> {
        let Some((stage, earlier)) = stages.split_last() else {
            return self.starts[candidates.start as usize..candidates.end as usize].to_vec();
        };
        let (parents, numbers) = factored(candidates, stage.shape().bits);
        let mut children = Vec::new();
        for parent in self.after(earlier, parents) {
            crate::stop::check();
            let own = numbers.clone().map(|number| stage.child(parent, number));
            children.extend(own.flatten());
        }
        children.sort_unstable_by_key(|start| start.signs);
        add_equal(&mut children);
        children
    }
}

/// The high parts of some numbers and their low `bits`, for a range that has every pair of the two.
pub fn factored(numbers: Range<u128>, bits: usize) -> (Range<u128>, Range<u128>) {
    let (first, length) = (numbers.start % (1 << bits), numbers.end - numbers.start);
    let high = numbers.start >> bits..numbers.end.div_ceil(1 << bits);
    let low = first..first + length.min(1 << bits);
    debug_assert_eq!((high.end - high.start) * (low.end - low.start), length);
    (high, low)
}

/// Merges the starts with equal signs in a sorted list.
pub fn add_equal(sorted: &mut Vec<OuterSigning>) {
    sorted.dedup_by(|later, kept| {
        let equal = later.signs == kept.signs;
        kept.weight += if equal { later.weight } else { 0 };
        equal
    });
}

/// Whether both ends of an edge are in `subset`.
pub fn lies_within(subset: u128, matrix: &Matrix, edge: usize) -> bool {
    let (u, v) = matrix.edge(edge);
    v < MAX_ORDER && subset >> u & subset >> v & 1 == 1
}

/// The classes of the subgraph on `subset`.
pub fn space_of(matrix: &Matrix, diagonal: Diagonal, subset: u128) -> CycleSpace {
    CycleSpace::new(matrix, diagonal, |v| subset >> v & 1 == 1)
}

/// A matrix whose classes are to be put in orbits.
#[derive(Clone, Copy)]
pub struct Acted<'a> {
    pub matrix: &'a Matrix,
    pub diagonal: Diagonal,
    /// Whether a class and its negative belong to one orbit.
    pub mirrored: bool,
}

impl Acted<'_> {
    pub fn space(self, subset: u128) -> CycleSpace {
        space_of(self.matrix, self.diagonal, subset)
    }

    /// The class to add for the negative of a class, or zero if that is not in its orbit.
    pub fn mirror(self, space: &CycleSpace) -> u128 {
        space.negation() * u128::from(self.mirrored)
    }
}
