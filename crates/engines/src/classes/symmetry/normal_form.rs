//! A representative for the orbit of a class under a large group, in about a microsecond.
//!
//! Vertices are coloured by sums over closed walks, which switching keeps, and the group element is
//! chosen that puts the least colours first. The result is always in the orbit, so counts are exact
//! whatever the colours are worth; an orbit that gets two representatives only costs time.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use crate::classes::cycle_space::CycleSpace;
use crate::classes::symmetry::group::StabiliserChain;
use crate::graph::Matrix;
use crate::integer::ones;
use crate::routes;

/// The most vertices that the subgraph may have.
pub const WIDTH: usize = 32;

/// Half the width takes a quarter of the time.
const NARROW: usize = WIDTH / 2;

type Square<T, const W: usize> = [[T; W]; W];

/// All vertices here are numbered within the subgraph.
pub struct NormalForm {
    order: usize,
    is_wide: bool,
    /// The adjacency matrix of the subgraph, and its edges with their class vectors.
    support: Square<i16, WIDTH>,
    edges: Vec<(usize, usize, u128)>,
    chords: Vec<(usize, usize)>,
    /// The bases of the stabiliser chain with their transversals.
    links: Vec<(usize, Vec<[u8; WIDTH]>)>,
    /// The vertices of the subgraph in the whole matrix, and the neighbours of each.
    subset: u128,
    around: [u32; WIDTH],
    /// What negation adds to a class, or zero if the negative is in another orbit.
    mirror: u128,
}

/// A signed subgraph with the colours of its vertices, and the bonds that refine those.
struct Coloured<const W: usize> {
    signed: Square<i16, W>,
    /// Whether the negative is to stand for it.
    is_negated: bool,
    bonds: Square<u32, W>,
    colours: [u32; W],
}

impl NormalForm {
    pub fn new(matrix: &Matrix, space: &CycleSpace, group: &StabiliserChain, mirror: u128) -> Self {
        let vertices: Vec<usize> = ones(group.subset).collect();
        let local = |v: usize| vertices.binary_search(&v).ok();
        let ends = |edge: usize| local(matrix.edge(edge).0).zip(local(matrix.edge(edge).1));
        let edges: Vec<_> = (0..matrix.size())
            .filter_map(|e| ends(e).map(|(u, v)| (u, v, space.vectors[e])))
            .collect();
        let mut support = [[0; WIDTH]; WIDTH];
        edges
            .iter()
            .for_each(|&(u, v, _)| (support[u][v], support[v][u]) = (1, 1));
        let restrict = |g: &Vec<u8>| {
            std::array::from_fn(|i| {
                vertices
                    .get(i)
                    .and_then(|&v| local(g[v].into()))
                    .unwrap_or(i) as u8
            })
        };
        let links = group.links.iter().filter(|link| link.transversal.len() > 1);
        let links = links.filter_map(|link| {
            Some((
                local(link.base)?,
                link.transversal.iter().map(restrict).collect(),
            ))
        });
        Self {
            order: vertices.len(),
            is_wide: routes::WIDE_FORM.is_taken(vertices.len() > NARROW) || vertices.len() > NARROW,
            subset: group.subset,
            around: support.map(|row| (0..WIDTH).map(|v| (row[v] as u32) << v).sum()),
            mirror,
            support,
            edges,
            chords: space
                .chords
                .iter()
                .filter_map(|&chord| ends(chord))
                .collect(),
            links: links.collect(),
        }
    }

    #[simd]
    pub fn of<S: Simd>(&self, _: S, class: u128) -> u128 {
        match self.is_wide {
            false => self.placed(&mut self.coloured::<NARROW>(class)),
            true => self.placed(&mut self.coloured::<WIDTH>(class)),
        }
    }

    /// The representative, if `vertex` has the least colour among its `rivals`, and the number of
    /// those that have it. The rivals include the vertex, and both are of the whole matrix.
    #[simd]
    pub fn if_least<S: Simd>(
        &self,
        _: S,
        class: u128,
        vertex: usize,
        rivals: u128,
    ) -> Option<(u128, u32)> {
        let local = |v: usize| (self.subset & ((1 << v) - 1)).count_ones() as usize % WIDTH;
        let mut negative = [0u32; WIDTH];
        for (u, v) in ones(class).map(|bit| self.chords[bit]) {
            negative[u % WIDTH] |= 1 << v;
            negative[v % WIDTH] |= 1 << u;
        }
        // The squares in a row of A² go first, since they are far cheaper than the colours.
        let (vertex, mut tied) = (local(vertex), 0u32);
        let own = self.squares(&negative, vertex);
        for rival in ones(rivals).map(local) {
            let other = self.squares(&negative, rival);
            if other < own {
                return None;
            }
            tied |= u32::from(other == own) << rival;
        }
        match self.is_wide {
            false => self.if_least_coloured::<NARROW>(class, vertex, tied),
            true => self.if_least_coloured::<WIDTH>(class, vertex, tied),
        }
    }

    #[inline(always)]
    fn if_least_coloured<const W: usize>(
        &self,
        class: u128,
        vertex: usize,
        tied: u32,
    ) -> Option<(u128, u32)> {
        let mut coloured = self.coloured::<W>(class);
        let (own, mut ties) = (coloured.colours[vertex], 0);
        for rival in ones(tied) {
            if coloured.colours[rival] < own {
                return None;
            }
            ties += u32::from(coloured.colours[rival] == own);
        }
        Some((self.placed(&mut coloured), ties))
    }

    /// A hash of the squares of the entries in row `u` of A², which switching and negation keep.
    #[inline(always)]
    fn squares(&self, negative: &[u32; WIDTH], u: usize) -> u32 {
        let mut hash = 0u32;
        for (around, other) in self.around.iter().zip(negative).take(self.order) {
            let common = around & self.around[u];
            let differing = (other ^ negative[u]) & common;
            let entry = common.count_ones().abs_diff(2 * differing.count_ones());
            hash = hash.wrapping_add(mix(entry * 0x0101_3c6f + (around >> u & 1)));
        }
        hash
    }

    #[inline(always)]
    fn coloured<const W: usize>(&self, class: u128) -> Coloured<W> {
        let mut signed: Square<i16, W> =
            std::array::from_fn(|u| std::array::from_fn(|v| self.support[u][v]));
        for (u, v) in ones(class).map(|bit| self.chords[bit]) {
            (signed[u][v], signed[v][u]) = (-1, -1);
        }
        let (bonds, is_negated) = self.bonds(&signed);
        let mut colours = [1; W];
        for _ in 0..3 {
            self.refine(&bonds, &mut colours);
        }
        Coloured {
            signed,
            is_negated,
            bonds,
            colours,
        }
    }

    #[inline(always)]
    fn placed<const W: usize>(&self, coloured: &mut Coloured<W>) -> u128 {
        let Coloured {
            signed,
            is_negated,
            bonds,
            colours,
        } = coloured;
        let mut g: [u8; W] = std::array::from_fn(|v| v as u8);
        for (base, transversal) in &self.links {
            let image = |t: &[u8; WIDTH]| g[t[*base] as usize % W] as usize % W;
            let (mut best, mut tied) = (&transversal[0], false);
            for t in &transversal[1..] {
                let (colour, least) = (colours[image(t)], colours[image(best)]);
                tied = colour == least || (tied && colour > least);
                best = if colour < least { t } else { best };
            }
            if tied {
                colours[image(best)] = !colours[image(best)];
                self.refine(bonds, colours);
                self.refine(bonds, colours);
            }
            let before = g;
            for v in 0..self.order.min(W) {
                g[v] = before[best[v] as usize % W];
            }
        }
        let negative =
            |u: usize, v: usize| signed[g[u % W] as usize % W][g[v % W] as usize % W] < 0;
        self.edges.iter().fold(
            self.mirror * u128::from(*is_negated),
            |class, &(u, v, vector)| class ^ (vector * u128::from(negative(u, v))),
        )
    }

    /// For each pair, a hash of the entries of A to A⁴ in products that switching keeps. Where −A is
    /// in the same orbit, it gets the same bonds: those of the two with the smaller sum, and then also
    /// whether that is −A. If the sums are equal, the bonds of both are added.
    #[inline(always)]
    fn bonds<const W: usize>(&self, a: &Square<i16, W>) -> (Square<u32, W>, bool) {
        let a2 = self.product(a, a);
        let a3 = self.product(a, &a2);
        let a4 = self.product(a, &a3);
        let powers = [a, &a2, &a3, &a4];
        let (mut bonds, sum) = self.signed_bonds(powers, 1);
        if self.mirror == 0 {
            return (bonds, false);
        }
        let (others, other_sum) = self.signed_bonds(powers, u32::MAX);
        if other_sum < sum {
            return (others, true);
        } else if other_sum == sum {
            for (bond, other) in bonds
                .as_flattened_mut()
                .iter_mut()
                .zip(others.as_flattened())
            {
                *bond = bond.wrapping_add(*other) | 1;
            }
        }
        (bonds, false)
    }

    /// The bonds of `sign` times A, and their sum.
    #[inline(always)]
    fn signed_bonds<const W: usize>(
        &self,
        powers: [&Square<i16, W>; 4],
        sign: u32,
    ) -> (Square<u32, W>, u32) {
        let (mut bonds, mut sum) = ([[0; W]; W], 0u32);
        let [a, a2, a3, a4] = powers;
        for u in 0..self.order.min(W) {
            for v in 0..W {
                let [a, a2, a3, a4] = [a[u][v], a2[u][v], a3[u][v], a4[u][v]].map(|x| x as u32);
                // Switching changes the signs of all four together, so any quadratic form will do.
                let odd = a.wrapping_mul(0x9e37_79b9).wrapping_add(a3 << 13);
                let even = a2.wrapping_mul(0x85eb_ca6b).wrapping_add(a4);
                let x = odd.wrapping_mul(sign).wrapping_add(even);
                bonds[u][v] = mix(x.wrapping_mul(x)) | 1;
                sum = sum.wrapping_add(bonds[u][v]);
            }
            let own = mix((a[u][u] as u32).wrapping_mul(sign));
            bonds[u][u] = bonds[u][u].wrapping_add(own);
            sum = sum.wrapping_add(own);
        }
        (bonds, sum)
    }

    #[inline(always)]
    fn product<const W: usize>(
        &self,
        left: &Square<i16, W>,
        right: &Square<i16, W>,
    ) -> Square<i16, W> {
        let mut product = [[0; W]; W];
        for (sum, left) in product.iter_mut().zip(left).take(self.order) {
            let mut row = [0i16; W];
            for (&x, right) in left.iter().zip(right).take(self.order) {
                for v in 0..W {
                    row[v] = row[v].wrapping_add(x.wrapping_mul(right[v]));
                }
            }
            *sum = row;
        }
        product
    }

    #[inline(always)]
    fn refine<const W: usize>(&self, bonds: &Square<u32, W>, colours: &mut [u32; W]) {
        let mut sums = *colours;
        for (bonds, &colour) in bonds.iter().zip(&*colours).take(self.order) {
            for v in 0..W {
                sums[v] = sums[v].wrapping_add(bonds[v].wrapping_mul(colour));
            }
        }
        for v in 0..W {
            colours[v] = mix(sums[v]);
        }
    }
}

#[inline(always)]
fn mix(x: u32) -> u32 {
    let x = (x ^ x >> 16).wrapping_mul(0x7feb_352d);
    x ^ x >> 15
}
