//! The classes under a group that is small enough to list: a switching class is kept if no
//! automorphism maps it to a lesser one. Its orbit's length is the group's over its stabiliser's.
//!
//! "Lesser" may be any total order. Where the classes come in increasing order of their bits, it is
//! that order. The engines of a count bring them in another, in which the least of any orbit might
//! come very late, so a long list of theirs is compared in a scrambled order.

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::Arc;

use super::stream::{Found, Opener};
use super::switching::{counted, selected, signing};
use crate::classes::cycle_space::{CycleSpace, free_edges};
use crate::classes::symmetry::partition::mix;
use crate::classes::symmetry::skeleton::Skeleton;
use crate::graph::{Adjacency, Diagonal, Forest, Matrix};
use crate::integer::ones;
use crate::prove::Query;

/// Up to this rank, all classes can be gone through in a moment.
const SHORT_RANK: usize = 24;

pub struct Sieve {
    edges: usize,
    chords: Vec<usize>,
    actions: Actions,
}

enum Actions {
    /// For a class that fits in a word.
    Tables(Tables),
    Edges(Edges),
}

impl Sieve {
    /// `elements` are the automorphisms of the `skeleton` of a connected `matrix`.
    pub fn new(
        matrix: &Matrix,
        diagonal: Diagonal,
        skeleton: &Skeleton,
        elements: &[Vec<u32>],
    ) -> Self {
        let chords = free_edges(matrix, diagonal);
        let mut ends = vec![(0, 0); matrix.size()];
        skeleton
            .edges()
            .for_each(|(u, v, edge)| ends[edge] = (u, v));
        // The elements that take the most generators to write move the most, and reject the soonest.
        let images = elements.iter().rev().map(|g| {
            let image = |&chord: &usize| {
                let (u, v) = ends[chord];
                skeleton
                    .edge(g[u] as usize, g[v] as usize)
                    .expect("an automorphism") as u32
            };
            Vec::from_iter(chords.iter().map(image))
        });
        let actions = match chords.len() {
            ..=64 => Actions::Tables(Tables::new(
                &CycleSpace::new(matrix, diagonal, |_| true),
                images,
            )),
            _ => Actions::Edges(Edges::new(matrix, &chords, images.collect())),
        };
        Self {
            edges: matrix.size(),
            chords,
            actions,
        }
    }

    /// The classes of the `matrix` that this was made for, or those that meet `query`.
    pub fn list(self: Arc<Self>, matrix: &Matrix, query: Option<&Query>) -> Opener {
        let Some(query) = query else {
            return counted(self.chords.len(), self.edges, move |classes| {
                self.least_among(classes)
            });
        };
        selected(matrix, query, move |member| match &self.actions {
            Actions::Tables(tables) => {
                let is_short = self.chords.len() <= SHORT_RANK;
                let key = |class| if is_short { class } else { mix(class) };
                let class = tables.class(member.negative);
                Some(self.found(class.into(), tables.orbit_length(class, key).ok()?))
            }
            Actions::Edges(edges) => {
                let length = edges.orbit_length(member.negative, true)?;
                Some(Found {
                    size: length.into(),
                    ..Found::single(member.negative.to_vec())
                })
            }
        })
    }

    fn least_among(&self, mut classes: Range<u128>) -> Vec<Found> {
        crate::stop::check();
        let mut kept = Vec::new();
        while let Some(class) = classes.next() {
            let length = match &self.actions {
                Actions::Tables(tables) => tables
                    .orbit_length(class as u64, |class| class)
                    .map_err(|alike| classes.start = (class | ((1 << alike) - 1)) + 1)
                    .ok(),
                Actions::Edges(edges) => {
                    edges.orbit_length(&signing(class, &self.chords, self.edges), false)
                }
            };
            kept.extend(length.map(|length| self.found(class, length)));
        }
        kept
    }

    fn found(&self, class: u128, length: usize) -> Found {
        Found {
            size: length.into(),
            ..Found::single(signing(class, &self.chords, self.edges))
        }
    }
}

/// The linear map of each element on the classes, as a table for every four bits.
struct Tables {
    rank: usize,
    /// What negating each edge adds to a class.
    vectors: Vec<u64>,
    sums: Vec<[u64; 16]>,
    /// For each element and bit p: how many of the lowest bits, all below p, have images below p.
    harmless: Vec<u8>,
}

impl Tables {
    fn new(space: &CycleSpace, elements: impl Iterator<Item = Vec<u32>>) -> Self {
        let (mut sums, mut harmless) = (Vec::new(), Vec::new());
        for edges in elements {
            let images = Vec::from_iter(
                edges
                    .iter()
                    .map(|&edge| space.vectors[edge as usize] as u64),
            );
            sums.extend(images.chunks(4).map(|images| {
                let sum = |bits: usize| ones(bits).filter_map(|bit| images.get(bit));
                std::array::from_fn(|bits| sum(bits).fold(0, |sum, image| sum ^ image))
            }));
            let mut count = 0;
            for bit in 0..images.len() {
                count += images[count..bit]
                    .iter()
                    .take_while(|&&image| image >> bit == 0)
                    .count();
                harmless.push(count as u8);
            }
        }
        Self {
            rank: space.rank(),
            vectors: space.vectors.iter().map(|&vector| vector as u64).collect(),
            sums,
            harmless,
        }
    }

    fn class(&self, negative: &[bool]) -> u64 {
        let vectors = self.vectors.iter().zip(negative);
        vectors.fold(0, |sum, (vector, &negative)| {
            sum ^ (vector * u64::from(negative))
        })
    }

    /// The length of the orbit, if `class` has its least `key`. Otherwise, where the key is the
    /// class itself, a number of low bits that can be changed without making it the least.
    fn orbit_length(&self, class: u64, key: impl Fn(u64) -> u64) -> Result<usize, u8> {
        let (own, mut stabiliser) = (key(class), 0);
        let elements = self.sums.chunks_exact(self.rank.div_ceil(4));
        let order = elements.len();
        for (element, sums) in elements.enumerate() {
            let parts = sums
                .iter()
                .zip(0..)
                .map(|(sums, at)| sums[(class >> (4 * at)) as usize % 16]);
            let image = parts.fold(0, |sum, part| sum ^ part);
            if key(image) < own {
                return Err(self.harmless[element * self.rank + (image ^ class).ilog2() as usize]);
            }
            stabiliser += usize::from(image == class);
        }
        Ok(order / stabiliser)
    }
}

/// The edge that each element takes each chord to.
struct Edges {
    images: Vec<Vec<u32>>,
    /// Each edge with its ends. A vertex of the tree comes after its parent, and is the second end.
    tree: Vec<(usize, usize, usize)>,
    chords: Vec<(usize, usize, usize)>,
}

impl Edges {
    fn new(matrix: &Matrix, chords: &[usize], images: Vec<Vec<u32>>) -> Self {
        let (forest, adjacency) = (Forest::new(matrix), Adjacency::new(matrix));
        let (mut tree, mut is_unused) = (Vec::new(), forest.contains);
        for &u in forest.components.iter().flatten() {
            let below = adjacency
                .arcs(u)
                .filter(|&(_, edge)| std::mem::take(&mut is_unused[edge]));
            tree.extend(below.map(|(v, edge)| (edge, u, v)));
        }
        let with_ends = |&edge: &usize| (edge, matrix.edge(edge).0, matrix.edge(edge).1);
        Self {
            images,
            tree,
            chords: chords.iter().map(with_ends).collect(),
        }
    }

    /// The signs of the fundamental cycles, from the last to the first.
    fn class(&self, negative: &[bool]) -> Vec<bool> {
        let mut is_switched = vec![false; self.tree.len() + 1];
        for &(edge, parent, v) in &self.tree {
            is_switched[v] = is_switched[parent] != negative[edge];
        }
        let sign = |&(edge, u, v): &(usize, usize, usize)| {
            negative[edge] ^ is_switched[u] ^ is_switched[v]
        };
        self.chords.iter().rev().map(sign).collect()
    }

    /// The length of the orbit, if the class of this signing is its least.
    fn orbit_length(&self, negative: &[bool], is_scrambled: bool) -> Option<usize> {
        let key = |class: Vec<bool>| {
            let places = (1..).zip(&class).filter(|&(_, &sign)| sign && is_scrambled);
            (places.fold(0, |hash, (place, _)| mix(hash ^ place)), class)
        };
        let (own, mut stabiliser) = (key(self.class(negative)), 0);
        let mut moved = vec![false; negative.len()];
        for images in &self.images {
            crate::stop::check();
            moved.fill(false);
            for (&edge, &sign) in images.iter().zip(own.1.iter().rev()) {
                moved[edge as usize] = sign;
            }
            match key(self.class(&moved)).cmp(&own) {
                Ordering::Less => return None,
                Ordering::Equal => stabiliser += 1,
                Ordering::Greater => {}
            }
        }
        Some(self.images.len() / stabiliser)
    }
}
