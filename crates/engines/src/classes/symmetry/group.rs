//! The automorphisms of a matrix that keep a set of vertices, as a stabiliser chain.

use std::collections::HashMap;

use super::canonical::Symmetry;
use super::partition::Coloured;
use super::skeleton::twin_kinds;
use crate::classes::cost::power_of_two;
use crate::graph::{Adjacency, Diagonal, Matrix};
use crate::integer::ones;

/// Sets of vertices are bit masks.
pub const MAX_ORDER: usize = 128;

pub type Permutation = Vec<u8>;

/// A colour has the number of a diagonal entry in its low bits, and then the number of kept subsets
/// that hold the vertex.
const MARK: u32 = 1 << 16;

/// A matrix in which each distinct entry is a small number.
#[derive(Clone)]
pub struct Pattern {
    graph: Coloured,
    /// The sets of two or more twins.
    pub twins: Vec<u128>,
}

/// One link of a stabiliser chain.
#[derive(Clone)]
pub struct Link {
    pub base: usize,
    /// One element for each image of `base`, fixing all earlier bases. The first is the identity.
    pub transversal: Vec<Permutation>,
}

/// A group as it acts on `subset`: each element is one product of an element from each link.
#[derive(Clone)]
pub struct StabiliserChain {
    pub subset: u128,
    pub links: Vec<Link>,
}

impl StabiliserChain {
    pub fn order(&self) -> f64 {
        self.links
            .iter()
            .map(|link| link.transversal.len() as f64)
            .product()
    }

    pub fn orbits(&self) -> Vec<u128> {
        let (mut orbits, mut rest) = (Vec::new(), self.subset);
        while rest != 0 {
            let mut orbit = 1 << rest.trailing_zeros();
            for link in self.links.iter().rev() {
                let images = link
                    .transversal
                    .iter()
                    .flat_map(|g| ones(orbit).map(|v| 1u128 << g[v]));
                orbit = images.fold(0, |orbit, image| orbit | image);
            }
            orbits.push(orbit);
            rest &= !orbit;
        }
        orbits
    }

    pub fn elements(&self, order: usize) -> Vec<Permutation> {
        self.links
            .iter()
            .fold(vec![identity(order)], |elements, link| {
                elements
                    .iter()
                    .flat_map(|g| link.transversal.iter().map(|t| compose(g, t)))
                    .collect()
            })
    }
}

fn identity(order: usize) -> Permutation {
    (0..order).map(|v| v as u8).collect()
}

fn compose(outer: &[u8], inner: &[u8]) -> Permutation {
    inner.iter().map(|&v| outer[v as usize]).collect()
}

impl Pattern {
    /// For a connected matrix.
    pub fn new(matrix: &Matrix, diagonal: Diagonal) -> Self {
        let (adjacency, mut distinct) = (Adjacency::new(matrix), HashMap::new());
        let mut graph = Coloured {
            colours: vec![0; matrix.order()],
            arcs: vec![Vec::new(); matrix.order()],
        };
        for u in 0..matrix.order() {
            for (v, edge) in adjacency.arcs(u) {
                let next = distinct.len() as u32 + 1;
                let entry = *distinct.entry(matrix.numerator(edge)).or_insert(next);
                match u == v {
                    true => graph.colours[u] = entry,
                    false => graph.arcs[v].push((u as u32, entry)),
                }
            }
        }
        Self {
            graph,
            twins: twin_kinds(matrix, diagonal),
        }
    }

    /// The pattern whose automorphisms also keep `subset`, which lies in each one kept before.
    pub fn keeping(&self, subset: u128) -> Self {
        let mut finer = self.clone();
        ones(subset).for_each(|v| finer.graph.colours[v] += MARK);
        finer
    }

    fn around(&self, v: usize) -> u128 {
        let arcs = self.graph.arcs[v].iter();
        arcs.fold(0, |set, &(u, _)| set | 1 << u)
    }

    /// `subset` and its neighbours.
    pub fn widened(&self, subset: u128) -> u128 {
        ones(subset).fold(subset, |set, v| set | self.around(v))
    }

    /// How many times as many orbits the classes on `subset` have than if all orbits were regular,
    /// because twins choose equal rows: t twins with N rows make C(N + t − 1, t) multisets, not N^t/t!.
    pub fn crowding(&self, subset: u128) -> f64 {
        let mut factor = 1.0;
        for own in self.twins.iter().map(|kind| kind & subset) {
            let degree = ones(own)
                .next()
                .map_or(0, |v| (self.around(v) & subset).count_ones());
            let rows = power_of_two(degree.saturating_sub(1) as usize);
            (0..own.count_ones()).for_each(|i| factor *= 1.0 + f64::from(i) / rows);
        }
        factor
    }

    /// The automorphisms that keep `subset`.
    pub fn stabiliser(&self, subset: u128) -> StabiliserChain {
        let (n, mut graph) = (self.graph.colours.len(), self.graph.clone());
        let is_inside = |v: usize| subset >> v & 1 == 1;
        (0..n).for_each(|v| graph.colours[v] |= u32::from(!is_inside(v)) << 31);
        let symmetry = Symmetry::of(&graph, subset.count_ones() as usize);
        let mut generators = vec![identity(n); symmetry.generators.len()];
        for (g, moves) in generators.iter_mut().zip(&symmetry.generators) {
            moves.iter().for_each(|&(u, v)| g[u as usize] = v as u8);
        }
        let mut links = Vec::new();
        for base in symmetry
            .base
            .iter()
            .map(|&v| v as usize)
            .filter(|&v| is_inside(v))
        {
            let (mut transversal, mut orbit, mut done) = (vec![identity(n)], 1u128 << base, 0);
            while let Some(image) = transversal.get(done).map(|t| t[base] as usize) {
                for g in &generators {
                    if orbit >> g[image] & 1 == 0 {
                        orbit |= 1 << g[image];
                        transversal.push(compose(g, &transversal[done]));
                    }
                }
                done += 1;
            }
            generators.retain(|g| g[base] as usize == base);
            links.push(Link { base, transversal });
        }
        StabiliserChain { subset, links }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Part;
    use crate::testing::{any_matrix, cases};

    fn permutations(n: usize) -> Vec<Permutation> {
        (0..n).fold(vec![vec![]], |shorter, v| {
            let insert = |p: &Permutation, at: usize| [&p[..at], &[v as u8], &p[at..]].concat();
            shorter
                .iter()
                .flat_map(|p| (0..=v).map(move |at| insert(p, at)))
                .collect()
        })
    }

    #[test]
    fn the_chain_lists_each_automorphism_of_the_subset_once() {
        cases("stabiliser", 150, |rng| {
            let whole = any_matrix(rng, 6, 16);
            let Some(Part { matrix, .. }) = Part::components(&whole).last() else {
                return;
            };
            let n = matrix.order();
            let subset = (rand::RngExt::random::<u128>(rng) | 5) & ((1 << n) - 1);
            let restrict = |g: &Permutation| ones(subset).map(|v| g[v]).collect::<Vec<u8>>();
            let keeps = |g: &&Permutation| {
                matrix.induced(&g.iter().map(|&v| v as usize).collect::<Vec<_>>()) == matrix
                    && ones(subset).all(|v| subset >> g[v] & 1 == 1)
            };
            let mut expected: Vec<_> = permutations(n).iter().filter(keeps).map(restrict).collect();
            expected.sort();
            expected.dedup();
            let group = Pattern::new(&matrix, Diagonal::Fixed).stabiliser(subset);
            let mut found: Vec<_> = group.elements(n).iter().map(restrict).collect();
            found.sort();
            assert_eq!(found, expected, "{matrix:?} {subset:b}");
        });
    }
}
