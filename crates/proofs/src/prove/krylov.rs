//! A matrix laid out for Lanczos's recurrence, with one of its signings in each lane.

use fearless_simd::{f64x4, prelude::*};
use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::group::Group;
use super::rounded::Rounded;
use crate::algebra::lanczos::recurrence::{Rows, Vector};
use crate::algebra::lanes::{LANES, Lanes, Precision, SIGNS};
use crate::graph::Forest;

pub struct Krylov {
    /// The whole matrix; or for a bipartite one its two blocks, which the steps take in turn.
    blocks: Vec<Rows>,
    /// The entries of each block.
    entries: Vec<Vec<f64>>,
    /// The value of every entry, if they have one.
    uniform: Option<f64>,
    start: Vec<f64>,
    /// The row of each vertex, with the blocks one after the other.
    pub rows: Vec<u32>,
    /// Where each block starts, and where the last ends.
    pub offsets: [usize; 3],
}

/// The recurrence under way, on a group of signings.
pub struct Iteration<'a, S: Simd> {
    krylov: &'a Krylov,
    simd: S,
    signs: Vec<Vec<u8>>,
    /// The current vector and the one before it.
    pub vectors: [Vector<f64x4<S>>; 2],
    /// The block whose rows the current vector has.
    block: usize,
}

impl Krylov {
    pub fn new(rounded: &Rounded) -> Self {
        let forest = Forest::new(rounded.matrix);
        // The vector starts on the side of the roots, which has every isolated vertex.
        let block_of = |v: usize| usize::from(forest.bipartite && !forest.side[v]);
        let in_order = || forest.components.iter().flatten().copied();
        let (mut places, mut sizes) = (vec![(0, 0); rounded.order()], [0; 2]);
        for v in in_order() {
            places[v] = (block_of(v), sizes[block_of(v)]);
            sizes[block_of(v)] += 1;
        }
        let mut blocks =
            Vec::from_iter((0..=usize::from(forest.bipartite)).map(|_| Rows::default()));
        for v in in_order() {
            blocks[block_of(v)].push(&rounded.adjacency, v, |u| places[u].1);
        }
        let entries = |rows: &Rows| {
            let edges = rows.edges.iter();
            edges.map(|&edge| rounded.weights[edge as usize]).collect()
        };
        let mut stream = crate::random::stream(0, &[b"lanczos"]);
        let draw = |_| uniform(&mut stream);
        let first = rounded.weights.first().copied();
        Self {
            uniform: first.filter(|first| rounded.weights.iter().all(|weight| weight == first)),
            entries: blocks.iter().map(entries).collect(),
            start: (0..sizes[blocks.len() - 1]).map(draw).collect(),
            blocks,
            rows: places
                .iter()
                .map(|&(block, row)| block as u32 * sizes[0] + row)
                .collect(),
            offsets: [0, sizes[0] as usize, rounded.order()],
        }
    }

    /// The block of the first vector. Each step goes from block b to this one less b.
    pub fn last_block(&self) -> usize {
        self.blocks.len() - 1
    }

    #[inline(always)]
    pub fn start<S: Simd>(&self, simd: S, group: Group) -> Iteration<'_, S> {
        self.start_at(
            simd,
            group,
            self.start.iter().map(|&x| simd.constant(x)).collect(),
        )
    }

    /// Each lane starts from a vector of its own stream, or from that of the first lane.
    #[inline(always)]
    pub fn start_at_random<S: Simd>(
        &self,
        simd: S,
        group: Group,
        streams: &[ChaCha8Rng],
    ) -> Iteration<'_, S> {
        let mut streams: [_; LANES] =
            std::array::from_fn(|lane| streams.get(lane).unwrap_or(&streams[0]).clone());
        let draw = |_| Lanes(streams.each_mut().map(uniform)).get(simd);
        self.start_at(simd, group, self.start.iter().map(draw).collect())
    }

    #[inline(always)]
    fn start_at<S: Simd>(&self, simd: S, group: Group, start: Vec<f64x4<S>>) -> Iteration<'_, S> {
        let signs = |block: &Rows| {
            let edges = block.edges.iter();
            edges.map(|&edge| group.negated(edge) as u8).collect()
        };
        Iteration {
            krylov: self,
            simd,
            signs: self.blocks.iter().map(signs).collect(),
            vectors: Vector::start(simd.constant(1.0), start, &self.blocks[0]),
            block: self.last_block(),
        }
    }
}

/// The middle of one of 2^53 equal parts of [−1, 1].
fn uniform(stream: &mut ChaCha8Rng) -> f64 {
    ((stream.next_u64() >> 11) as f64 - (1u64 << 52) as f64 + 0.5) * f64::EPSILON
}

impl<S: Simd> Iteration<'_, S> {
    /// The row at which the current vector starts.
    pub fn first_row(&self) -> usize {
        self.krylov.offsets[self.block]
    }

    /// Moves on by one vector, and gives α. All callers share one copy for each level.
    #[inline(never)]
    pub fn step(&mut self) -> f64x4<S> {
        self.simd.vectorize(
            #[inline(always)]
            || self.multiply(),
        )
    }

    #[inline(always)]
    fn multiply(&mut self) -> f64x4<S> {
        crate::stop::check();
        let (krylov, simd) = (self.krylov, self.simd);
        self.block = krylov.last_block() - self.block;
        let (rows, square) = (&krylov.blocks[self.block], krylov.blocks.len() == 1);
        let (signs, entries) = (&self.signs[self.block][..], &krylov.entries[self.block][..]);
        match krylov.uniform {
            Some(entry) => {
                let table = &SIGNS.map(|signs| Lanes(signs.0.map(|sign| sign * entry)));
                rows.step(
                    #[inline(always)]
                    |places| {
                        signs[places].iter().map(
                            #[inline(always)]
                            |&negated| table[usize::from(negated) % table.len()].get(simd),
                        )
                    },
                    square,
                    &mut self.vectors,
                )
            }
            None => rows.step(
                #[inline(always)]
                |places| {
                    signs[places.clone()].iter().zip(&entries[places]).map(
                        #[inline(always)]
                        |(&negated, &entry)| simd.signs(negated.into()) * entry,
                    )
                },
                square,
                &mut self.vectors,
            ),
        }
    }
}
