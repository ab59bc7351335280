//! The families with one graph for each choice of parameters.

use num_traits::ToPrimitive;

use super::keys::{Keys, pairs, require};
use crate::error::Result;
use crate::format::limits;
use crate::graph::Matrix;

#[derive(Debug, Clone)]
pub enum Named {
    Squares(usize),
    Complete {
        n: usize,
        loops: bool,
    },
    CompleteBipartite(usize, usize),
    Grid(usize, usize),
    Hypercube(usize),
    /// The jumps are distinct, and from 1 to n/2.
    Circulant(usize, Vec<usize>),
    Petersen(usize, usize),
    Heawood,
}

impl Named {
    pub fn new(name: &str, keys: &Keys) -> Result<Self> {
        let graph = match name {
            "c4-union" => Self::Squares(keys.count("k")?),
            "complete" => Self::Complete {
                n: keys.count("n")?,
                loops: false,
            },
            "all-ones" => Self::Complete {
                n: keys.count("n")?,
                loops: true,
            },
            "complete-bipartite" => Self::CompleteBipartite(keys.count("a")?, keys.count("b")?),
            "path" => Self::Grid(1, keys.count("n")?),
            "grid" => Self::Grid(keys.count("a")?, keys.count("b")?),
            "hypercube" => Self::Hypercube(keys.count("d")?),
            "cycle" => {
                let n = keys.count("n")?;
                require(n >= 3, "a cycle has at least 3 vertices")?;
                Self::Circulant(n, vec![1])
            }
            "circulant" => Self::circulant(keys)?,
            "generalized-petersen" => {
                let (n, k) = (keys.count("n")?, keys.count("k")?);
                require(
                    k >= 1 && 2 * k < n,
                    "k must be at least 1 and less than n/2",
                )?;
                Self::Petersen(n, k)
            }
            "petersen" => Self::Petersen(5, 2),
            "heawood" => Self::Heawood,
            _ => unreachable!("`{name}` is in the catalogue but has no recipe"),
        };
        limits::VERTICES.check(graph.order())?;
        limits::EDGES.check(graph.most_edges())?;
        Ok(graph)
    }

    fn circulant(keys: &Keys) -> Result<Self> {
        let n = keys.count("n")?;
        let mut jumps = Vec::new();
        for jump in keys.list("jumps")? {
            let jump = jump.to_usize().unwrap_or(n);
            require((1..n).contains(&jump), "each jump must be from 1 to n−1")?;
            jumps.push(jump.min(n - jump));
        }
        jumps.sort_unstable();
        jumps.dedup();
        Ok(Self::Circulant(n, jumps))
    }

    fn order(&self) -> usize {
        match *self {
            Self::Squares(k) => 4 * k,
            Self::Complete { n, .. } | Self::Circulant(n, _) => n,
            Self::CompleteBipartite(a, b) => a + b,
            Self::Grid(a, b) => a * b,
            Self::Hypercube(d) => 2usize.saturating_pow(d as u32),
            Self::Petersen(n, _) => 2 * n,
            Self::Heawood => 14,
        }
    }

    fn most_edges(&self) -> usize {
        match *self {
            Self::Complete { n, loops } => pairs(n + usize::from(loops)),
            Self::CompleteBipartite(a, b) => a * b,
            Self::Hypercube(d) => self.order() * d / 2,
            Self::Circulant(n, ref jumps) => n * jumps.len(),
            Self::Squares(_) | Self::Grid(..) | Self::Petersen(..) | Self::Heawood => {
                2 * self.order()
            }
        }
    }

    pub fn build(&self) -> Result<Matrix> {
        let order = self.order();
        let vertices = 0..order;
        match *self {
            Self::Squares(_) => {
                Matrix::from_edges(order, vertices.map(|v| (v, v / 4 * 4 + (v + 1) % 4)))
            }
            Self::Complete { n, loops } => {
                let row = |u| (u + usize::from(!loops)..n).map(move |v| (u, v));
                Matrix::from_edges(order, vertices.flat_map(row))
            }
            Self::CompleteBipartite(a, _) => {
                Matrix::from_edges(order, (0..a).flat_map(|u| (a..order).map(move |v| (u, v))))
            }
            Self::Grid(_, b) => {
                let across = vertices.clone().filter(|v| v % b != 0).map(|v| (v - 1, v));
                Matrix::from_edges(order, across.chain(vertices.skip(b).map(|v| (v - b, v))))
            }
            Self::Hypercube(d) => {
                let row = |u: usize| (0..d).map(move |bit| (u, u | 1 << bit));
                Matrix::from_edges(order, vertices.flat_map(row).filter(|(u, v)| u != v))
            }
            Self::Circulant(n, ref jumps) => {
                Matrix::from_edges(n, circulant(n, jumps.iter().copied()))
            }
            Self::Petersen(n, k) => {
                let spoke = |v| [(v, (v + 1) % n), (v, n + v), (n + v, n + (v + k) % n)];
                Matrix::from_edges(order, (0..n).flat_map(spoke))
            }
            Self::Heawood => {
                let chords = vertices.step_by(2).map(|v| (v, (v + 5) % 14));
                Matrix::from_edges(order, circulant(14, [1].into_iter()).chain(chords))
            }
        }
    }
}

/// The edges from each `v` to `v + jump` modulo `n`, once each, for distinct jumps up to n/2.
pub fn circulant(
    n: usize,
    jumps: impl Iterator<Item = usize>,
) -> impl Iterator<Item = (usize, usize)> {
    jumps.flat_map(move |jump| {
        let starts = if 2 * jump == n { jump } else { n };
        (0..starts).map(move |v| (v, (v + jump) % n))
    })
}
