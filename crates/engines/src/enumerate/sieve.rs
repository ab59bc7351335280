//! The classes under a group that is small enough to list: a switching class is kept if no
//! automorphism maps it to a lesser one.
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
use crate::classes::symmetry::sieve;
use crate::classes::symmetry::skeleton::Skeleton;
use crate::graph::{Adjacency, Diagonal, Forest, Matrix};
use crate::prove::Query;
use crate::routes;

/// Up to this rank, all classes can be gone through in a moment.
const SHORT_RANK: usize = 24;

pub struct ListSieve {
    edges: usize,
    chords: Vec<usize>,
    actions: Actions,
}

enum Actions {
    /// For a class that fits in a word.
    Tables(sieve::Sieve),
    Edges(Edges),
}

impl ListSieve {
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
        let mut images = elements.iter().rev().map(|g| {
            let image = |&chord: &usize| {
                let (u, v) = ends[chord];
                skeleton
                    .edge(g[u] as usize, g[v] as usize)
                    .expect("an automorphism") as u32
            };
            Vec::from_iter(chords.iter().map(image))
        });
        let actions = if routes::EDGE_IMAGES.is_taken(chords.len() > 64) || chords.len() > 64 {
            Actions::Edges(Edges::new(matrix, &chords, images.collect()))
        } else {
            let space = CycleSpace::new(matrix, diagonal, |_| true);
            Actions::Tables(sieve::Sieve::new(&space, &mut images, 0))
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
            return counted(
                self.chords.len(),
                self.edges,
                Arc::new(move |classes| self.least_among(classes)),
            );
        };
        let is_long = routes::SCRAMBLED_ORDER.is_taken(self.chords.len() > SHORT_RANK);
        selected(
            matrix,
            query,
            Box::new(move |member| match &self.actions {
                Actions::Tables(tables) => {
                    let key = |class| if is_long { mix(class) } else { class };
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
            }),
        )
    }

    fn least_among(&self, classes: Range<u128>) -> Vec<Found> {
        match &self.actions {
            Actions::Tables(tables) => {
                let least = tables.least_among(classes).into_iter();
                least
                    .map(|own| self.found(own.signs, own.weight as usize))
                    .collect()
            }
            Actions::Edges(edges) => {
                let least = |class| {
                    let negative = signing(class, &self.chords, self.edges);
                    Some(self.found(class, edges.orbit_length(&negative, false)?))
                };
                classes.filter_map(least).collect()
            }
        }
    }

    fn found(&self, class: u128, length: usize) -> Found {
        Found {
            size: length.into(),
            ..Found::single(signing(class, &self.chords, self.edges))
        }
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
