//! Writes the tree that rules out every signing of one connected matrix.
//!
//! It eliminates the vertices from tI − σA in a given order, and splits on the edges of each in turn.
//! Once some later vertex has a negative entry on the diagonal of the Schur complement, substituting
//! back gives a vector on that vertex and the eliminated ones, between which every edge has its factor.

use std::fmt::{Display, Write};

use super::leaf::{Judge, Partial, Surd};
use crate::budget::{Budget, Spent};
use crate::graph::Part;
use crate::prove::Rounded;

/// Modelled steps for each vertex of a leaf.
pub const LEAF_STEPS: u64 = 100;

/// A vector whose entries would need a larger scale is first improved by a few passes.
const SHORT: f64 = 12.0;
const SWEEPS: usize = 3;

/// Why no tree was written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Failure {
    TooLarge,
    Tie,
    /// The sink took no more.
    Closed,
}

impl From<Spent> for Failure {
    fn from(_: Spent) -> Self {
        Self::TooLarge
    }
}

/// A connected piece of a matrix, numbered in its order of elimination.
#[derive(Debug, Clone)]
pub struct Piece {
    pub part: Part,
    /// The number that each edge has in the whole.
    pub edges: Vec<usize>,
    /// 1 for the forest and for fixed loops, and 0 for the edges that take a sign.
    pub factors: Vec<i8>,
}

/// What does not change with the signs, when vertex k is eliminated.
#[derive(Default)]
struct Level {
    /// The later vertices that have a neighbour up to k, in order.
    frontier: Vec<usize>,
    /// The edge from k to each of them.
    edges: Vec<Option<usize>>,
    /// The place of each in the frontier before, and that of k.
    before: Vec<Option<usize>>,
    own_loop: Option<usize>,
    /// The earlier levels that have k in their frontier, with its place there.
    history: Vec<(usize, usize)>,
    /// The edges to split on, each with its place, or none for a loop.
    splits: Vec<(usize, Option<usize>)>,
}

/// The factor on one side at one level, by places in the frontier.
#[derive(Clone, Default)]
struct Column {
    pivot: f64,
    /// The entries before those of the level's own edges are added, and after.
    inherited: Vec<f64>,
    entries: Vec<f64>,
    diagonal: Vec<f64>,
}

struct Walk<'a> {
    piece: &'a Piece,
    rounded: &'a Rounded<'a>,
    judge: Judge,
    t: f64,
    sides: Vec<i8>,
    levels: &'a [Level],
    /// For each side.
    columns: Vec<Vec<Column>>,
    factors: Vec<i8>,
    /// Vectors that are zero between uses.
    x: Vec<f64>,
    integers: Vec<i128>,
    line: String,
    sink: &'a mut dyn FnMut(&str) -> bool,
    budget: &'a mut Budget,
}

/// Gives the lines of the tree to `sink`, for as long as it returns true. `t` is about the bound, in
/// the units of `rounded`, which holds the piece.
pub fn write(
    piece: &Piece,
    (rounded, t): (&Rounded, f64),
    bound: &Surd,
    sink: &mut dyn FnMut(&str) -> bool,
    budget: &mut Budget,
) -> Result<(), Failure> {
    let (n, sides) = (rounded.order(), rounded.sides.signs());
    let levels = &levels(rounded, &piece.factors);
    let column = |level: &Level| {
        let zeros = vec![0.0; level.frontier.len()];
        Column {
            pivot: 0.0,
            inherited: zeros.clone(),
            entries: zeros.clone(),
            diagonal: zeros,
        }
    };
    let mut walk = Walk {
        piece,
        rounded,
        judge: Judge::new(rounded.matrix, bound),
        t,
        // A bipartite matrix needs one side, which must be one that was asked about.
        sides: Vec::from_iter(
            rounded.asked.signs()[..sides.len()]
                .iter()
                .map(|&side| side as i8),
        ),
        levels,
        columns: vec![levels.iter().map(column).collect(); sides.len()],
        factors: piece.factors.clone(),
        x: vec![0.0; n],
        integers: vec![0; n],
        line: String::new(),
        sink,
        budget,
    };
    walk.descend(0, 0)
}

fn levels(rounded: &Rounded, factors: &[i8]) -> Vec<Level> {
    let mut levels = Vec::from_iter((0..rounded.order()).map(|_| Level::default()));
    let mut earlier: Vec<usize> = Vec::new();
    for k in 0..rounded.order() {
        let mut frontier = Vec::from_iter(
            earlier
                .iter()
                .copied()
                .chain(rounded.adjacency.neighbours(k))
                .filter(|&v| v > k),
        );
        frontier.sort_unstable();
        frontier.dedup();
        for (place, &v) in frontier.iter().enumerate() {
            levels[v].history.push((k, place));
        }
        let level = &mut levels[k];
        level.edges = frontier
            .iter()
            .map(|&v| rounded.matrix.edge_between(k, v))
            .collect();
        level.before = frontier
            .iter()
            .chain([&k])
            .map(|v| earlier.binary_search(v).ok())
            .collect();
        level.own_loop = rounded.matrix.edge_between(k, k);
        // With one side, an open loop already counts with the better of its signs.
        let own = level.own_loop.filter(|_| rounded.sides.signs().len() == 2);
        let links = (0..)
            .zip(&level.edges)
            .filter_map(|(place, edge)| Some(((*edge)?, Some(place))));
        level.splits = own
            .map(|edge| (edge, None))
            .into_iter()
            .chain(links)
            .filter(|&(edge, _)| factors[edge] == 0)
            .collect();
        earlier.clone_from(&frontier);
        level.frontier = frontier;
    }
    levels
}

impl Walk<'_> {
    fn partial(&self, side: usize) -> Partial<'_> {
        Partial {
            matrix: self.rounded.matrix,
            adjacency: &self.rounded.adjacency,
            factors: &self.factors,
            side: self.sides[side],
        }
    }

    /// An entry of σA.
    fn entry(&self, side: usize, edge: Option<usize>) -> f64 {
        edge.map_or(0.0, |edge| {
            f64::from(self.partial(side).sign(edge)) * self.rounded.weights[edge]
        })
    }

    /// What the levels before k have taken from the diagonal, at a place of its frontier or at k.
    fn taken(&self, side: usize, k: usize, place: usize) -> f64 {
        self.levels[k].before[place].map_or(0.0, |place| self.columns[side][k - 1].diagonal[place])
    }

    /// A diagonal entry of tI − σA, raised so that no tie stops the elimination.
    fn own_diagonal(&self, side: usize, v: usize) -> f64 {
        let entry = self.entry(side, self.levels[v].own_loop);
        self.t - entry + self.rounded.slack(self.t, entry)
    }

    /// Goes on from level k, of whose splits `done` are made.
    fn descend(&mut self, mut k: usize, mut done: usize) -> Result<(), Failure> {
        while let Some(level) = self.levels.get(k) {
            let waits_for_loop = level
                .splits
                .get(done)
                .is_some_and(|split| split.1.is_none());
            let last = done.checked_sub(1).and_then(|last| level.splits[last].1);
            let refuted = match last {
                Some(place) => self.complete(k, place),
                None if waits_for_loop => None,
                None => self.enter(k)?,
            };
            if let Some((side, v)) = refuted {
                return self.leaf(side, k, v);
            } else if let Some(&(edge, _)) = level.splits.get(done) {
                self.line.clear();
                let _ = writeln!(self.line, "{{\"split\":{}}}", self.piece.edges[edge]);
                self.emit()?;
                for factor in [1, -1] {
                    self.factors[edge] = factor;
                    self.descend(k, done + 1)?;
                }
                self.factors[edge] = 0;
                return Ok(());
            }
            (k, done) = (k + 1, 0);
        }
        // Doubles cannot tell this signing from one within the bound.
        let all = Vec::from_iter(0..self.levels.len());
        for side in 0..self.sides.len() {
            if self.exact_leaf(side, &all)? {
                return Ok(());
            }
        }
        Err(Failure::Tie)
    }

    /// Starts a level. Gives a side and a vertex whose diagonal entry is negative, if there is one.
    fn enter(&mut self, k: usize) -> Result<Option<(usize, usize)>, Spent> {
        let level = &self.levels[k];
        self.budget
            .pay((20 + level.frontier.len() * (10 + level.history.len())) as u64)?;
        for side in 0..self.sides.len() {
            let pivot = self.taken(side, k, level.frontier.len()) + self.own_diagonal(side, k);
            self.columns[side][k].pivot = pivot;
            if pivot <= 0.0 {
                return Ok(Some((side, k)));
            }
            for &(j, place) in &level.history {
                let column = &self.columns[side][j];
                let factor = column.entries[place] / column.pivot;
                for (&v, entry) in self.levels[j]
                    .frontier
                    .iter()
                    .zip(&column.entries)
                    .skip(place + 1)
                {
                    self.x[v] -= factor * entry;
                }
            }
            for (entry, &v) in self.columns[side][k]
                .inherited
                .iter_mut()
                .zip(&level.frontier)
            {
                *entry = std::mem::take(&mut self.x[v]);
            }
        }
        for (place, edge) in level.edges.iter().enumerate() {
            if edge.is_none_or(|edge| self.factors[edge] != 0)
                && let Some(refuted) = self.complete(k, place)
            {
                return Ok(Some(refuted));
            }
        }
        Ok(None)
    }

    /// Finishes the entry of column k at a place whose edge has its factor.
    fn complete(&mut self, k: usize, place: usize) -> Option<(usize, usize)> {
        let level = &self.levels[k];
        (0..self.sides.len()).find_map(|side| {
            let entry =
                self.columns[side][k].inherited[place] - self.entry(side, level.edges[place]);
            let before = self.taken(side, k, place);
            let column = &mut self.columns[side][k];
            // Only what the elimination takes is kept, since the vertex's loop may yet get a factor.
            let taken = before - entry * entry / column.pivot;
            (column.entries[place], column.diagonal[place]) = (entry, taken);
            let v = level.frontier[place];
            (taken + self.own_diagonal(side, v) < 0.0).then_some((side, v))
        })
    }

    /// The vector that is 1 at `v` and makes the form least on the vertices up to k.
    fn leaf(&mut self, side: usize, k: usize, v: usize) -> Result<(), Failure> {
        let support = Vec::from_iter((0..=k).filter(|&u| u != v).chain([v]));
        self.budget.pay(LEAF_STEPS * support.len() as u64)?;
        let (mut x, mut integers) = (
            std::mem::take(&mut self.x),
            std::mem::take(&mut self.integers),
        );
        x[v] = 1.0;
        for &j in support.iter().rev().skip(1) {
            let column = &self.columns[side][j];
            let terms = self.levels[j].frontier.iter().zip(&column.entries);
            x[j] = -terms
                .filter(|&(&u, _)| x[u] != 0.0)
                .map(|(&u, entry)| entry * x[u])
                .sum::<f64>()
                / column.pivot;
        }
        let mut scale = self.normalise(side, &mut x, &support);
        for _ in 0..SWEEPS {
            if scale > SHORT {
                self.sweep(side, &mut x, &support);
                scale = self.normalise(side, &mut x, &support);
            }
        }
        let is_rounded =
            self.judge
                .round(&self.partial(side), (&x, &support), scale, &mut integers);
        if is_rounded {
            self.set_line(
                side,
                &mut support
                    .iter()
                    .filter(|&&u| integers[u] != 0)
                    .map(|&u| (u, &integers[u] as _)),
            );
        }
        support.iter().for_each(|&u| (x[u], integers[u]) = (0.0, 0));
        (self.x, self.integers) = (x, integers);
        match is_rounded {
            true => self.emit(),
            false => self
                .exact_leaf(side, &support)?
                .then_some(())
                .ok_or(Failure::Tie),
        }
    }

    /// Makes the largest entry 1, and guesses a scale at which rounding costs about the whole excess.
    fn normalise(&self, side: usize, x: &mut [f64], support: &[usize]) -> f64 {
        let largest = support
            .iter()
            .fold(0.0, |largest, &v| x[v].abs().max(largest));
        support.iter().for_each(|&v| x[v] /= largest);
        let [form, norm] = self
            .partial(side)
            .sums(|edge| self.rounded.weights[edge], x, support);
        let loss = support.len() as f64 * self.t.abs().max(1.0) / 24.0;
        (loss / (form - self.t * norm).abs()).sqrt().max(1.0)
    }

    /// One pass of Gauss and Seidel, which lowers the form.
    fn sweep(&self, side: usize, x: &mut [f64], support: &[usize]) {
        for &v in support.iter().rev() {
            let arcs = self.rounded.adjacency.arcs(v).filter(|&(u, _)| u != v);
            let pull: f64 = arcs
                .map(|(u, edge)| self.entry(side, Some(edge)) * x[u])
                .sum();
            let diagonal = self.own_diagonal(side, v);
            if diagonal > 1e-6 {
                x[v] = pull / diagonal;
            }
        }
    }

    fn exact_leaf(&mut self, side: usize, support: &[usize]) -> Result<bool, Failure> {
        let mut budget = Budget(self.budget.0);
        let x = self
            .judge
            .exactly(&self.partial(side), support, &mut budget)?;
        *self.budget = budget;
        let Some(x) = x else { return Ok(false) };
        self.set_line(
            side,
            &mut support
                .iter()
                .filter(|&&u| x[u].bits() > 0)
                .map(|&u| (u, &x[u] as _)),
        );
        self.emit().map(|()| true)
    }

    fn set_line(&mut self, side: usize, entries: &mut dyn Iterator<Item = (usize, &dyn Display)>) {
        self.line.clear();
        let _ = write!(self.line, "{{\"side\":{},\"vector\":[", self.sides[side]);
        for (v, entry) in entries {
            let _ = write!(self.line, "[{},{entry}],", self.piece.part.vertices[v]);
        }
        self.line.pop();
        self.line.push_str("]}\n");
    }

    fn emit(&mut self) -> Result<(), Failure> {
        (self.sink)(&self.line).then_some(()).ok_or(Failure::Closed)
    }
}
