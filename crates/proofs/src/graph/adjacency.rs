//! Neighbour lists, and what one breadth-first search finds: components, a forest and two sides.

use super::diagonal::Diagonal;
use super::matrix::Matrix;

/// The neighbours of each vertex, in increasing order. A loop makes a vertex its own neighbour.
#[derive(Debug, Clone)]
pub struct Adjacency {
    starts: Vec<u32>,
    /// Pairs of a neighbour and the edge to it.
    arcs: Vec<(u32, u32)>,
}

impl Adjacency {
    pub fn new(matrix: &Matrix) -> Self {
        // While the lists fill, entry v + 1 is the next free place of v, which ends as the start of v + 1.
        let mut starts = vec![0u32; matrix.order() + 2];
        for (u, v) in matrix.edges() {
            starts[u + 2] += 1;
            starts[v + 2] += u32::from(u != v);
        }
        (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut arcs = vec![(0, 0); starts.pop().unwrap_or(0) as usize];
        for (edge, (u, v)) in matrix.edges().enumerate() {
            let mut add = |from: usize, to: usize| {
                arcs[starts[from + 1] as usize] = (to as u32, edge as u32);
                starts[from + 1] += 1;
            };
            add(u, v);
            if u != v {
                add(v, u);
            }
        }
        Self { starts, arcs }
    }

    #[inline]
    pub fn order(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn degree(&self, v: usize) -> usize {
        (self.starts[v + 1] - self.starts[v]) as usize
    }

    /// Pairs of a neighbour of `v` and the edge to it.
    #[inline]
    pub fn arcs(&self, v: usize) -> impl ExactSizeIterator<Item = (usize, usize)> + Clone + '_ {
        let arcs = &self.arcs[self.starts[v] as usize..self.starts[v + 1] as usize];
        arcs.iter().map(|&(to, edge)| (to as usize, edge as usize))
    }

    #[inline]
    pub fn neighbours(&self, v: usize) -> impl ExactSizeIterator<Item = usize> + Clone + '_ {
        self.arcs(v).map(|(to, _)| to)
    }
}

/// A breadth-first spanning forest. Fixing its edges to + picks one signing per switching class.
#[derive(Debug, Clone)]
pub struct Forest {
    /// The vertices of each component, parents before children.
    pub components: Vec<Vec<usize>>,
    /// For each edge, whether the forest has it.
    pub contains: Vec<bool>,
    /// For each vertex, whether its depth is odd: its side, where its component is bipartite.
    pub side: Vec<bool>,
    /// Whether every edge joins the two sides. A loop does not.
    pub bipartite: bool,
}

impl Forest {
    pub fn new(matrix: &Matrix) -> Self {
        Self::with(matrix, &Adjacency::new(matrix))
    }

    /// For a caller that has the neighbour lists already.
    pub fn with(matrix: &Matrix, adjacency: &Adjacency) -> Self {
        let mut seen = vec![false; matrix.order()];
        let mut side = vec![false; matrix.order()];
        let mut contains = vec![false; matrix.size()];
        let mut components = Vec::new();
        for root in 0..matrix.order() {
            if std::mem::replace(&mut seen[root], true) {
                continue;
            }
            // Most graphs are connected, so the first queue gets room for all.
            let mut queue = Vec::with_capacity(if root == 0 { matrix.order() } else { 1 });
            queue.push(root);
            let mut head = 0;
            while let Some(&u) = queue.get(head) {
                head += 1;
                for (v, edge) in adjacency.arcs(u) {
                    if !std::mem::replace(&mut seen[v], true) {
                        side[v] = !side[u];
                        contains[edge] = true;
                        queue.push(v);
                    }
                }
            }
            components.push(queue);
        }
        let bipartite = matrix.edges().all(|(u, v)| side[u] != side[v]);
        Self {
            components,
            contains,
            side,
            bipartite,
        }
    }

    /// For each edge, the fundamental cycles through it: bit `i` stands for the cycle that the `i`th
    /// edge outside the forest closes. There must be at most 128 of those.
    pub fn cycles(&self, matrix: &Matrix) -> Vec<u128> {
        let mut position = vec![0; matrix.order()];
        let in_order = || self.components.iter().flatten();
        in_order().enumerate().for_each(|(at, &v)| position[v] = at);
        // A forest edge lies on the cycles of the chords that leave the subtree below it.
        let (mut cycles, mut chords) = (vec![0; matrix.size()], 0);
        let (mut leaving, mut parent) = (vec![0u128; matrix.order()], vec![None; matrix.order()]);
        for (edge, (u, v)) in matrix.edges().enumerate() {
            if self.contains[edge] {
                let (above, below) = if position[u] < position[v] {
                    (u, v)
                } else {
                    (v, u)
                };
                parent[below] = Some((above, edge));
            } else {
                (cycles[edge], chords) = (1 << chords, chords + 1);
                leaving[u] ^= cycles[edge];
                leaving[v] ^= cycles[edge];
            }
        }
        for &below in in_order().rev() {
            if let Some((above, edge)) = parent[below] {
                cycles[edge] = leaving[below];
                leaving[above] ^= leaving[below];
            }
        }
        cycles
    }

    /// The signing that is switching equivalent to `negative` and positive on the forest.
    pub fn normal_signing(&self, matrix: &Matrix, negative: impl Fn(usize) -> bool) -> Vec<bool> {
        let adjacency = Adjacency::new(matrix);
        let mut switched = vec![false; matrix.order()];
        for &u in self.components.iter().flatten() {
            for (v, edge) in adjacency.arcs(u).filter(|&(_, edge)| self.contains[edge]) {
                switched[v] = switched[u] != negative(edge);
            }
        }
        let sign =
            |(edge, (u, v)): (usize, (usize, usize))| switched[u] ^ switched[v] ^ negative(edge);
        matrix.edges().enumerate().map(sign).collect()
    }

    /// Whether every cycle of `side`·`matrix`, loops included, has a positive product (Harary).
    pub fn is_balanced(&self, matrix: &Matrix, side: f64) -> bool {
        self.is_balanced_with(matrix, side, Diagonal::Signed)
    }

    /// The same, where a loop is a cycle only if it takes a sign.
    pub(crate) fn is_balanced_with(&self, matrix: &Matrix, side: f64, diagonal: Diagonal) -> bool {
        let counts = |edge| diagonal == Diagonal::Signed || !matrix.is_loop(edge);
        let negative = |edge| counts(edge) && matrix.is_negative(edge) != (side < 0.0);
        !self.normal_signing(matrix, negative).contains(&true)
    }

    /// The number of edges in the forest: each switching class holds 2 to this power signings.
    pub fn size(&self) -> usize {
        self.side.len() - self.components.len()
    }
}
