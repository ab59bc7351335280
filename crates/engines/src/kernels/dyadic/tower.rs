//! The order of elimination: two vertices at a time, with odd pivots, and as many signs as possible
//! among the last few.
//!
//! The first four vertices are the *leaf*, and each later pair is a *level*. The submatrix on all
//! vertices after any level is invertible modulo 2. A matrix of odd order gets one more row, which
//! has a 1 on the diagonal and nothing else.

use crate::algebra::cholesky::single::packed;
use crate::classes::cube::SignChoices;
use crate::classes::cycle_space::Span;
use crate::classes::symmetry::partition::mix;
use crate::graph::{Adjacency, Matrix};
use crate::integer::ones;

/// Rows modulo 2 are bit masks.
pub const MAX_ORDER: usize = 128;
pub const LEAF: usize = 4;

/// The leaves that are tried for each tower that is wanted.
const ATTEMPTS: usize = 100;

/// The products that a leaf takes, for its eight classes.
pub const LEAF_PRODUCTS: f64 = 51.0;

/// What a change of sign does to the Schur complement that a level leaves.
#[derive(Clone, Copy)]
pub enum Place {
    /// The edge is in that complement, at this slot.
    Entry(usize),
    /// It joins the first or the second vertex of the level to this row.
    Column(usize, usize),
}

#[derive(Clone)]
pub struct Tower {
    /// The last to be eliminated comes first.
    pub vertices: Vec<usize>,
    /// The inner signs between consecutive vertices of the leaf.
    pub path: [Option<usize>; LEAF - 1],
    /// The other inner signs, for each level from the lowest. Higher levels have none.
    pub levels: Vec<Vec<(usize, Place)>>,
}

/// The rows of a matrix modulo 2, padded to an even order.
pub struct Parities(Vec<u128>);

impl Parities {
    pub fn new(matrix: &Matrix) -> Option<Self> {
        let n = matrix.order();
        if !(LEAF + 1..=MAX_ORDER).contains(&n) {
            return None;
        }
        let mut rows = vec![0; n];
        rows.extend((n % 2 == 1).then(|| 1 << n));
        for (edge, (u, v)) in matrix.edges().enumerate() {
            let parity = (matrix.small_numerator(edge)? & 1) as u128;
            rows[u] |= parity << v;
            rows[v] |= parity << u;
        }
        Some(Self(rows))
    }

    /// The dimension of the kernel, with the row that pads.
    pub fn nullity(&self, order: usize) -> usize {
        self.0.len() - Span::default().gain(self.0.iter().copied()) + order % 2
    }

    /// The vertices from the last to be eliminated, and how many of them no odd pivot removes.
    pub fn by_odd_pivots(mut self) -> (Vec<usize>, usize) {
        let (mut left, mut gone) = (Vec::from_iter(0..self.0.len()), Vec::new());
        loop {
            let mut pairs = left.iter().flat_map(|&u| left.iter().map(move |&v| (u, v)));
            let Some((u, v)) = pairs.find(|&(u, v)| u < v && self.is_odd(u, v)) else {
                return ([&left[..], &gone].concat(), left.len());
            };
            self.eliminate(u, v);
            left.retain(|&w| w != u && w != v);
            gone.splice(..0, [u, v]);
        }
    }

    /// The inverse of the submatrix on `set`, by Gauss and Jordan.
    fn inverse(&self, set: u128) -> Option<Self> {
        let mut rows = Vec::from_iter(ones(set).map(|v| (self.0[v] & set, 1u128 << v)));
        for (done, column) in ones(set).enumerate() {
            let at = (done..rows.len()).find(|&at| rows[at].0 >> column & 1 == 1)?;
            rows.swap(done, at);
            let pivot = rows[done];
            for row in &mut rows {
                let mask = (row.0 >> column & 1).wrapping_neg();
                *row = (row.0 ^ pivot.0 & mask, row.1 ^ pivot.1 & mask);
            }
            rows[done] = pivot;
        }
        let mut inverse = vec![0; self.0.len()];
        ones(set).zip(rows).for_each(|(v, row)| inverse[v] = row.1);
        Some(Self(inverse))
    }

    fn has(&self, u: usize, v: usize) -> bool {
        self.0[u] >> v & 1 == 1
    }

    /// Whether the pivot on two rows is odd. In an inverse, that says that the matrix stays
    /// invertible without them.
    fn is_odd(&self, u: usize, v: usize) -> bool {
        (self.has(u, u) && self.has(v, v)) != self.has(u, v)
    }

    /// Takes the Schur complement. Of an inverse, that is the inverse of the matrix without them.
    fn eliminate(&mut self, u: usize, v: usize) {
        let when = |bit: bool, row: u128| row * u128::from(bit);
        let (first, second) = (self.0[u], self.0[v]);
        let for_u = when(self.has(v, v), first) ^ when(self.has(u, v), second);
        let for_v = when(self.has(u, v), first) ^ when(self.has(u, u), second);
        for row in &mut self.0 {
            *row ^= when(*row >> u & 1 == 1, for_u) ^ when(*row >> v & 1 == 1, for_v);
        }
    }
}

/// Under every signing, 2 to this power divides the determinant: once for each dimension of the kernel
/// modulo 2, by Smith's normal form.
pub fn twos_in_determinant(matrix: &Matrix) -> usize {
    Parities::new(matrix).map_or(0, |parities| parities.nullity(0))
}

/// A tower that is being built.
struct Builder<'a> {
    sign_choices: &'a SignChoices<'a>,
    adjacency: &'a Adjacency,
    span: Span,
    /// How many more inner signs may be taken.
    room: usize,
    /// For each vertex, its row in the tower.
    rows: Vec<Option<usize>>,
    tower: Tower,
    random: u64,
}

impl Tower {
    /// The best of some towers with at most `limit` inner signs. `None` if no leaf is found.
    pub fn choose(sign_choices: &SignChoices, limit: usize, tries: usize) -> Option<Self> {
        let (parities, adjacency) = (
            Parities::new(sign_choices.matrix)?,
            Adjacency::new(sign_choices.matrix),
        );
        let attempts = ATTEMPTS * tries;
        let build = |attempt: usize| {
            let builder = Builder {
                sign_choices,
                adjacency: &adjacency,
                span: sign_choices.quotient.clone(),
                room: limit,
                rows: vec![None; parities.0.len()],
                tower: Self {
                    vertices: Vec::new(),
                    path: [None; LEAF - 1],
                    levels: Vec::new(),
                },
                random: attempt as u64,
            };
            // If no path holds the kernel, a leaf with fewer signs may.
            builder.build(&parities, (4 * attempt / attempts).saturating_sub(1))
        };
        let towers = (0..attempts).filter_map(build).take(tries);
        towers.min_by(|a, b| a.products_per_class().total_cmp(&b.products_per_class()))
    }

    pub fn inner(&self) -> Vec<usize> {
        let levels = self.levels.iter().flatten().map(|&(edge, _)| edge);
        self.path.into_iter().flatten().chain(levels).collect()
    }

    /// The modelled products below one start.
    pub fn products(&self) -> f64 {
        let level = |below: f64, kept: usize| {
            let signs = self.levels.get((kept - LEAF) / 2).map_or(0, Vec::len);
            let children = (1u64 << signs) as f64;
            (14 + kept * (kept + 5)) as f64
                + (children - 1.0) * (kept + 3) as f64
                + children * below
        };
        (LEAF..self.vertices.len())
            .step_by(2)
            .fold(LEAF_PRODUCTS, level)
    }

    fn products_per_class(&self) -> f64 {
        self.products() / (1u64 << self.inner().len()) as f64
    }
}

impl Builder<'_> {
    /// With so many `jumps` in the leaf's path.
    fn build(mut self, parities: &Parities, jumps: usize) -> Option<Tower> {
        let n = self.adjacency.order();
        if n % 2 == 1 {
            self.add(n);
        }
        let first = self.tower.vertices.len();
        for row in first..LEAF {
            let last = self
                .tower
                .vertices
                .last()
                .copied()
                .filter(|_| row > first + jumps);
            let onward = last.into_iter().flat_map(|last| self.free_arcs(last));
            let onward = Vec::from_iter(onward.filter(|&(v, _)| self.rows[v].is_none()));
            let vertex = if onward.is_empty() {
                let left = Vec::from_iter(
                    self.left()
                        .filter(|&v| self.free_arcs(v).next().is_some() || jumps > 0),
                );
                self.pick(&left).or_else(|| self.left().next())?
            } else {
                let (vertex, edge) = self.pick(&onward)?;
                self.tower.path[row - 1] = self.take(edge).then_some(edge);
                vertex
            };
            self.add(vertex);
        }
        let mut inverse = parities.inverse(self.left().map(|v| 1 << v).sum())?;
        while self.tower.vertices.len() < self.rows.len() {
            let (kept, (u, v)) = (self.tower.vertices.len(), self.best_pair(&inverse)?);
            inverse.eliminate(u, v);
            if self.room > 0 {
                self.add_level(kept, [u, v]);
            }
            self.add(u);
            self.add(v);
        }
        Some(self.tower)
    }

    /// Takes the signs that no lower level could change, and then those of the two columns.
    fn add_level(&mut self, kept: usize, pair: [usize; 2]) {
        let lowest = if kept == LEAF { 0 } else { kept - 2 };
        let mut places = Vec::new();
        for (row, &vertex) in (lowest..).zip(&self.tower.vertices[lowest..]) {
            let among = self
                .free_arcs(vertex)
                .filter_map(|(v, edge)| Some((edge, self.rows[v].filter(|&other| other <= row)?)));
            places.extend(among.map(|(edge, other)| (edge, Place::Entry(packed(row, other)))));
        }
        for (side, vertex) in pair.into_iter().enumerate() {
            let down = self
                .free_arcs(vertex)
                .filter_map(|(v, edge)| Some((edge, self.rows[v]?)));
            places.extend(down.map(|(edge, row)| (edge, Place::Column(side, row))));
        }
        places.retain(|&(edge, _)| self.take(edge));
        self.tower.levels.push(places);
    }

    /// The pair with an odd pivot that brings the most signs, and then leaves the most for later.
    fn best_pair(&mut self, inverse: &Parities) -> Option<(usize, usize)> {
        let mut ranked = Vec::from_iter(self.left().map(|v| (0, v)));
        for (score, v) in ranked.iter_mut().filter(|_| self.room > 0) {
            let vectors = &self.sign_choices.vectors;
            let arcs = self.adjacency.arcs(*v);
            let down = arcs.clone().filter(|&(u, _)| self.rows[u].is_some());
            let now = self.span.gain(down.map(|(_, edge)| vectors[edge]));
            let ever = self.span.gain(arcs.map(|(_, edge)| vectors[edge]));
            self.random = mix(self.random.wrapping_add(1));
            *score = 64 * now + 8 * (ever - now).min(3) + self.random as usize % 8;
        }
        ranked.sort_unstable_by(|a, b| b.cmp(a));
        let mut best = None;
        for (at, &(score, u)) in ranked.iter().enumerate() {
            if best.is_some_and(|(record, _)| 2 * score <= record) {
                break;
            }
            let partner = ranked[at + 1..]
                .iter()
                .find(|&&(_, v)| inverse.is_odd(u, v));
            best = best.max(partner.map(|&(other, v)| (score + other, (u, v))));
        }
        best.map(|(_, pair)| pair)
    }

    fn left(&self) -> impl Iterator<Item = usize> {
        (0..self.rows.len()).filter(|&v| self.rows[v].is_none())
    }

    /// The arcs whose signs are still to be chosen. The row that pads has none.
    fn free_arcs(&self, vertex: usize) -> impl Iterator<Item = (usize, usize)> {
        let arcs = (vertex < self.adjacency.order()).then(|| self.adjacency.arcs(vertex));
        let arcs = arcs.into_iter().flatten();
        arcs.filter(|&(_, edge)| !self.span.contains(self.sign_choices.vectors[edge]))
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> Option<T> {
        self.random = mix(self.random.wrapping_add(1));
        options
            .get(self.random.checked_rem(options.len() as u64)? as usize)
            .copied()
    }

    fn take(&mut self, edge: usize) -> bool {
        let is_taken = self.room > 0 && self.span.insert(self.sign_choices.vectors[edge]);
        self.room -= usize::from(is_taken);
        is_taken
    }

    fn add(&mut self, vertex: usize) {
        self.rows[vertex] = Some(self.tower.vertices.len());
        self.tower.vertices.push(vertex);
    }
}
