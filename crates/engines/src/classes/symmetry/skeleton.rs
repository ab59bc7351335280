//! The part of a connected matrix on which symmetry acts: what remains without its pendant trees.
//!
//! A pendant tree has no free sign, so it only colours the vertex that it hangs from. An
//! automorphism of the skeleton keeps colours and weights, and extends to one of the matrix.

use std::collections::HashMap;
use std::hash::Hash;

use num_rational::BigRational;

use super::partition::mix;
use crate::classes::cycle_space::rank;
use crate::graph::{Adjacency, Diagonal, Matrix};

/// One end of an edge that is no loop.
#[derive(Debug, Clone, Copy)]
pub struct Link {
    pub to: u32,
    /// Equal for equal entries.
    pub weight: u32,
    /// The edge's number in the matrix.
    pub edge: u32,
}

#[derive(Debug, Clone)]
pub struct Vertex {
    /// Its number in the matrix.
    pub name: usize,
    /// Equal for vertices with equal diagonal entries and isomorphic pendant trees.
    pub colour: u32,
    /// Its loop, if that takes a sign.
    pub signed_loop: Option<usize>,
    /// In increasing order of their other ends.
    pub links: Vec<Link>,
    /// Equal for *twins*: vertices whose exchange is an automorphism.
    pub twins: u32,
}

impl Vertex {
    /// The links to the vertices before `order`, and those to the rest.
    pub fn split(&self, order: usize) -> (&[Link], &[Link]) {
        let before = self
            .links
            .partition_point(|link| (link.to as usize) < order);
        self.links.split_at(before)
    }

    pub fn link_to(&self, other: usize) -> Option<Link> {
        let at = self
            .links
            .binary_search_by_key(&(other as u32), |link| link.to);
        Some(self.links[at.ok()?])
    }
}

/// The numbers that stand for entries and colours, shared by the components of one matrix.
#[derive(Default)]
pub struct Palette {
    weights: HashMap<BigRational, u32>,
    colours: HashMap<(u32, Vec<(u32, u32)>), u32>,
}

/// A number from 1 up for each distinct key.
fn number<K: Eq + Hash>(known: &mut HashMap<K, u32>, key: K) -> u32 {
    let next = known.len() as u32 + 1;
    *known.entry(key).or_insert(next)
}

/// The sets of two or more vertices with the same entries to all others, in a connected matrix of
/// at most 128 rows. Those without a cycle through them are left out.
pub fn twin_kinds(matrix: &Matrix, diagonal: Diagonal) -> Vec<u128> {
    if rank(matrix, diagonal) == 0 {
        return Vec::new();
    }
    let skeleton = Skeleton::new(matrix, diagonal, &mut Palette::default());
    let (adjacency, mut kinds) = (Adjacency::new(matrix), vec![0u128; skeleton.order()]);
    for vertex in &skeleton.0 {
        let others = adjacency
            .neighbours(vertex.name)
            .filter(|&v| v != vertex.name);
        let is_bare = others.count() == vertex.links.len();
        kinds[vertex.twins as usize] |= u128::from(is_bare) << vertex.name;
    }
    kinds.retain(|kind| kind.count_ones() > 1);
    kinds
}

#[derive(Debug, Clone)]
pub struct Skeleton(pub Vec<Vertex>);

impl Skeleton {
    /// `matrix` is connected, is positive where it takes signs, and has a free sign.
    pub fn new(matrix: &Matrix, diagonal: Diagonal, palette: &mut Palette) -> Self {
        let (n, adjacency) = (matrix.order(), Adjacency::new(matrix));
        let mut weight = |edge| number(&mut palette.weights, matrix.weight(edge));
        let weights: Vec<u32> = match matrix.is_graph() {
            true => vec![weight(0); matrix.size()],
            false => (0..matrix.size()).map(weight).collect(),
        };
        let loops: Vec<_> = (0..n).map(|v| matrix.edge_between(v, v)).collect();
        let signed_loop = |v: usize| loops[v].filter(|_| diagonal == Diagonal::Signed);
        let mut colour = |v: usize, mut trees: Vec<(u32, u32)>| {
            trees.sort_unstable();
            number(
                &mut palette.colours,
                (loops[v].map_or(0, |edge| weights[edge]), trees),
            )
        };
        let others = |v: usize| adjacency.arcs(v).filter(move |&(u, _)| u != v);
        let mut degrees: Vec<usize> = (0..n).map(|v| others(v).count()).collect();
        let (mut trees, mut is_kept) = (vec![Vec::new(); n], vec![true; n]);
        for mut v in 0..n {
            while is_kept[v] && degrees[v] == 1 && signed_loop(v).is_none() {
                let (parent, edge) = others(v).find(|&(u, _)| is_kept[u]).expect("of degree 1");
                let tree = colour(v, std::mem::take(&mut trees[v]));
                trees[parent].push((weights[edge], tree));
                degrees[parent] -= 1;
                (is_kept[v], v) = (false, parent);
            }
        }
        let names: Vec<usize> = (0..n).filter(|&v| is_kept[v]).collect();
        let link = |(to, edge): (usize, usize)| {
            Some(Link {
                to: names.binary_search(&to).ok()? as u32,
                weight: weights[edge],
                edge: edge as u32,
            })
        };
        let vertices = names.iter().zip(0..).map(|(&name, own)| Vertex {
            name,
            colour: colour(name, std::mem::take(&mut trees[name])),
            signed_loop: signed_loop(name),
            links: others(name).filter_map(link).collect(),
            twins: own,
        });
        let mut skeleton = Self(vertices.collect());
        skeleton.find_twins();
        skeleton
    }

    pub fn order(&self) -> usize {
        self.0.len()
    }

    /// Twins have equal sums of a hash over their links, but for the link between them. The sums
    /// only propose pairs, which are then compared link by link.
    fn find_twins(&mut self) {
        let term = |to: u32, weight: u32| mix(u64::from(to) << 32 | u64::from(weight));
        let sum = |vertex: &Vertex| {
            let terms = vertex.links.iter().map(|link| term(link.to, link.weight));
            terms.fold(mix(!u64::from(vertex.colour)), u64::wrapping_add)
        };
        let sums: Vec<u64> = self.0.iter().map(sum).collect();
        let mut firsts: HashMap<u64, Vec<usize>> = HashMap::new();
        for v in 0..self.order() {
            let apart = firsts.entry(sums[v]).or_default();
            let joined = self.0[v].split(v).0.iter().filter(|link| {
                let own = sums[v].wrapping_sub(term(link.to, link.weight));
                own == sums[link.to as usize].wrapping_sub(term(v as u32, link.weight))
            });
            let mut proposed = apart
                .iter()
                .copied()
                .chain(joined.map(|link| link.to as usize));
            match proposed.find(|&u| self.are_twins(u, v)) {
                Some(u) => self.0[v].twins = self.0[u].twins,
                None => apart.push(v),
            }
        }
    }

    fn are_twins(&self, u: usize, v: usize) -> bool {
        let row = |u: usize, v: usize| {
            let links = self.0[u]
                .links
                .iter()
                .filter(move |link| link.to as usize != v);
            links.map(|link| (link.to, link.weight))
        };
        self.0[u].colour == self.0[v].colour && row(u, v).eq(row(v, u))
    }

    /// The same skeleton, with `order[i]` as its vertex `i`.
    pub fn reordered(&self, order: &[usize]) -> Self {
        let mut place = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&v, at)| place[v] = at);
        let moved = order.iter().map(|&v| {
            let mut vertex = self.0[v].clone();
            vertex
                .links
                .iter_mut()
                .for_each(|link| link.to = place[link.to as usize]);
            vertex.links.sort_unstable_by_key(|link| link.to);
            vertex
        });
        Self(moved.collect())
    }

    /// Equal for two skeletons exactly when their vertices correspond in order.
    pub fn written(&self) -> Vec<(u32, u32)> {
        let row = |vertex: &Vertex| {
            let links = vertex.links.iter().map(|link| (link.to, link.weight));
            Vec::from_iter(links.chain([(u32::MAX, vertex.colour)]))
        };
        self.0.iter().flat_map(row).collect()
    }

    /// Its edges that take signs, each with its ends, in the order of [`Self::written`].
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize, usize)> + '_ {
        self.0.iter().enumerate().flat_map(|(v, vertex)| {
            let earlier = vertex.split(v).0.iter();
            let earlier = earlier.map(move |link| (link.to as usize, v, link.edge as usize));
            earlier.chain(vertex.signed_loop.map(|edge| (v, v, edge)))
        })
    }

    /// The edge between two vertices, or the loop of one.
    pub fn edge(&self, u: usize, v: usize) -> Option<usize> {
        match u == v {
            true => self.0[u].signed_loop,
            false => self.0[u].link_to(v).map(|link| link.edge as usize),
        }
    }
}
