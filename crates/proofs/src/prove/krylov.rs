//! A matrix laid out for Lanczos's recurrence, with one of its signings in each lane.

use fearless_simd::{f64x4, prelude::*};
use rand::Rng;

use super::group::Group;
use super::rounded::Rounded;
use crate::algebra::lanczos::recurrence::{Rows, Vector};
use crate::algebra::lanes::{Lanes, Precision, SIGNS};
use crate::graph::Forest;

pub struct Krylov {
    /// The whole matrix; or for a bipartite one its two blocks, which the steps take in turn.
    blocks: Vec<Rows>,
    /// The entries of each block.
    entries: Vec<Vec<f64>>,
    /// The value of every entry, if they have one.
    uniform: Option<f64>,
    start: Vec<f64>,
    /// For each vertex, its block and its row there.
    pub places: Vec<(usize, u32)>,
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
        let draw = |_| (stream.next_u64() >> 11) as f64 - (1u64 << 52) as f64 + 0.5;
        let first = rounded.weights.first().copied();
        Self {
            uniform: first.filter(|first| rounded.weights.iter().all(|weight| weight == first)),
            entries: blocks.iter().map(entries).collect(),
            start: (0..sizes[blocks.len() - 1]).map(draw).collect(),
            blocks,
            places,
        }
    }

    /// The block of the first vector. Each step goes from block b to this one less b.
    pub fn last_block(&self) -> usize {
        self.blocks.len() - 1
    }

    /// The length of the first vector.
    pub fn dimension(&self) -> usize {
        self.start.len()
    }

    #[inline(always)]
    pub fn start<S: Simd>(&self, simd: S, group: Group) -> Iteration<'_, S> {
        let signs = |block: &Rows| {
            let edges = block.edges.iter();
            edges.map(|&edge| group.negated(edge) as u8).collect()
        };
        Iteration {
            krylov: self,
            simd,
            signs: self.blocks.iter().map(signs).collect(),
            vectors: Vector::start(simd.constant(1.0), &self.start, &self.blocks[0]),
            block: self.last_block(),
        }
    }
}

impl<S: Simd> Iteration<'_, S> {
    /// Moves on by one vector, and gives α.
    #[inline(always)]
    pub fn step(&mut self) -> f64x4<S> {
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
