//! The automorphisms of a matrix that keep a set of vertices, found by individualising and refining.
//!
//! Hashes only steer the search: every permutation is checked entry by entry before it is kept.

use super::partition::mix;
use crate::graph::{Adjacency, Matrix};
use crate::integer::ones;

/// Sets of vertices are bit masks.
pub const MAX_ORDER: usize = 128;

/// A search that needs more nodes than this is given up, and with it the symmetry.
const MAX_NODES: usize = 20_000;

pub type Permutation = Vec<u8>;

/// A matrix in which each distinct entry is a small number, and 0 stands for 0.
#[derive(Clone)]
pub struct Pattern {
    adjacency: Adjacency,
    entries: Vec<Vec<u32>>,
    /// For each vertex, a number that automorphisms must keep too.
    marks: Vec<u64>,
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

/// The vertices with their colours, sorted so that each cell is a run.
fn cells(colours: &[u64]) -> Vec<(u64, usize)> {
    let mut cells: Vec<_> = colours.iter().copied().zip(0..).collect();
    cells.sort_unstable();
    cells
}

impl Pattern {
    pub fn new(matrix: &Matrix) -> Self {
        let mut distinct = std::collections::BTreeMap::new();
        let mut entries = vec![vec![0; matrix.order()]; matrix.order()];
        for (edge, (u, v)) in matrix.edges().enumerate() {
            let next = distinct.len() as u32 + 1;
            entries[u][v] = *distinct.entry(matrix.numerator(edge)).or_insert(next);
            entries[v][u] = entries[u][v];
        }
        Self {
            adjacency: Adjacency::new(matrix),
            entries,
            marks: vec![0; matrix.order()],
        }
    }

    /// The pattern whose automorphisms also keep `subset`, which lies in each one kept before.
    pub fn keeping(&self, subset: u128) -> Self {
        let mut finer = self.clone();
        ones(subset).for_each(|v| finer.marks[v] += 1);
        finer
    }

    /// `subset` and its neighbours.
    pub fn widened(&self, subset: u128) -> u128 {
        ones(subset)
            .flat_map(|v| self.adjacency.neighbours(v))
            .fold(subset, |set, v| set | 1 << v)
    }

    /// The automorphisms that keep `subset`, or `None` if the search is too long.
    pub fn stabiliser(&self, subset: u128) -> Option<StabiliserChain> {
        let n = self.entries.len();
        let inside = |v: usize| subset >> v & 1 == 1;
        let mut colours = self.refined(
            (0..n)
                .map(|v| {
                    mix((self.marks[v] << 40)
                        + 2 * u64::from(self.entries[v][v])
                        + u64::from(inside(v))
                        + 1)
                })
                .collect(),
        );
        let mut links = Vec::new();
        let mut nodes = MAX_NODES;
        for base in ones(subset) {
            let images: Vec<usize> = ones(subset)
                .filter(|&v| v > base && colours[v] == colours[base])
                .collect();
            if images.is_empty() {
                continue;
            }
            let pinned = self.individualised(&colours, base);
            let mut transversal = vec![identity(n)];
            for image in images {
                let fits = |g: &[u8]| {
                    g[base] as usize == image
                        && ones(subset).all(|v| {
                            if v < base {
                                g[v] as usize == v
                            } else {
                                inside(g[v] as usize)
                            }
                        })
                };
                transversal.extend(self.search(
                    &pinned,
                    &self.individualised(&colours, image),
                    &fits,
                    &mut nodes,
                )?);
            }
            links.push(Link { base, transversal });
            colours = pinned;
        }
        Some(StabiliserChain { subset, links })
    }

    /// An automorphism that carries the colouring `from` to `to` and `fits`; `None` when out of nodes.
    fn search(
        &self,
        from: &[u64],
        to: &[u64],
        fits: &dyn Fn(&[u8]) -> bool,
        nodes: &mut usize,
    ) -> Option<Option<Permutation>> {
        *nodes = nodes.checked_sub(1)?;
        let (left, right) = (cells(from), cells(to));
        if left.iter().zip(&right).any(|(a, b)| a.0 != b.0) {
            return Some(None);
        }
        // Matching the cells in order is the only choice once they are single, and right for twins.
        let mut guess = vec![0; from.len()];
        left.iter()
            .zip(&right)
            .for_each(|(a, b)| guess[a.1] = b.1 as u8);
        if fits(&guess) && self.is_automorphism(&guess) {
            return Some(Some(guess));
        }
        let Some(&[(colour, vertex), _]) = left.windows(2).find(|pair| pair[0].0 == pair[1].0)
        else {
            return Some(None);
        };
        let pinned = self.individualised(from, vertex);
        for image in (0..to.len()).filter(|&v| to[v] == colour) {
            if let Some(found) =
                self.search(&pinned, &self.individualised(to, image), fits, nodes)?
            {
                return Some(Some(found));
            }
        }
        Some(None)
    }

    fn is_automorphism(&self, g: &[u8]) -> bool {
        let keeps =
            |u: usize, v: usize| self.entries[g[u] as usize][g[v] as usize] == self.entries[u][v];
        (0..g.len()).all(|u| {
            self.marks[g[u] as usize] == self.marks[u]
                && self.adjacency.neighbours(u).all(|v| keeps(u, v))
        })
    }

    fn individualised(&self, colours: &[u64], vertex: usize) -> Vec<u64> {
        let mut colours = colours.to_vec();
        colours[vertex] = mix(!colours[vertex]);
        self.refined(colours)
    }

    /// Recolours each vertex by its neighbours until no cell splits.
    fn refined(&self, mut colours: Vec<u64>) -> Vec<u64> {
        let count = |colours: &[u64]| cells(colours).chunk_by(|a, b| a.0 == b.0).count();
        let mut before = count(&colours);
        loop {
            crate::stop::check();
            let recolour = |u: usize| {
                let around = self
                    .adjacency
                    .neighbours(u)
                    .map(|v| mix(colours[v] ^ u64::from(self.entries[u][v])));
                mix(around.fold(colours[u], u64::wrapping_add))
            };
            colours = (0..colours.len()).map(recolour).collect();
            let after = count(&colours);
            if after <= std::mem::replace(&mut before, after) {
                return colours;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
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
            let matrix = any_matrix(rng, 6, 16);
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
            let group = Pattern::new(&matrix).stabiliser(subset).unwrap();
            let mut found: Vec<_> = group.elements(n).iter().map(restrict).collect();
            found.sort();
            assert_eq!(found, expected, "{matrix:?} {subset:b}");
        });
    }
}
