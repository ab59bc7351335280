//! Chooses the order of elimination and the form of the factor, with an effort that the signings repay.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use crate::algebra::cholesky::fronts::{Factoriser, Plan, seconds};
use crate::algebra::cholesky::panels::Pattern;
use crate::algebra::lanes::LANES;
use crate::graph::order::dissection;
use crate::graph::order::fill::{Elimination, eliminate, in_stages};
use crate::graph::{Adjacency, Forest, Matrix};
use crate::prove::cost::MAX_CELLS;
use crate::prove::routes::{DISSECTION, FRONTS, ONE_SIDE_FIRST};
use crate::route::Outcome::Taken;

/// The most entries in a factor: 2 GiB of doubles.
pub const MAX_ENTRIES: usize = LANES * MAX_CELLS;

/// With more multiply-adds than this in a factorisation, and so many for each row, fronts beat lanes.
const MANY_OPERATIONS: (u64, u64) = (8_000_000, 300);

/// With fewer than this for each edge, the first order is as good as any.
const FEW_OPERATIONS: u64 = 100;

/// A round of annealing costs 140 multiply-adds an edge. One for every 25 times that in all the
/// factorisations keeps the annealing to 4% of their time.
const OPERATIONS_PER_ROUND: u64 = 25 * 140;

/// Fewer signings than pay for the first number of rounds do not repay a second order. Rounds beyond
/// the second number gain little, and every shard repeats them.
const ROUNDS: (u64, u64) = (35, 2000);

/// Below the first mean degree a dissection saves about a third of the work, and above the second nothing.
const DEGREES: (f64, f64) = (4.5, 5.5);

/// In between it saves a tenth, but only with so many multiply-adds for each edge and so many rounds.
const LARGE: (u64, u64) = (100_000, 400);

#[derive(Clone)]
pub enum Layout {
    Lanes(Arc<Pattern>),
    Fronts(Arc<Factoriser>),
}

/// The layouts of one matrix, by the number of the component.
pub struct Layouts {
    known: HashMap<usize, Layout>,
    signings: u64,
}

impl Layouts {
    /// For about so many `signings`, a number on which only the speed depends.
    pub fn new(signings: u64) -> Self {
        Self {
            known: HashMap::new(),
            signings,
        }
    }

    /// `None` if the factor would not fit in memory.
    pub fn get(&mut self, number: usize, component: &Matrix) -> Option<Layout> {
        Some(match self.known.entry(number) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(place) => {
                let order = best_order(component, self.signings)?;
                let in_fronts = FRONTS.is_taken(suits_fronts(&order));
                place
                    .insert(Layout::of(component, order, in_fronts)?)
                    .clone()
            }
        })
    }
}

impl Layout {
    pub fn of(matrix: &Matrix, elimination: Elimination, in_fronts: bool) -> Option<Self> {
        let plan = in_fronts.then(|| Plan::new(matrix, &elimination));
        Some(match plan.flatten() {
            Some(plan) => Self::Fronts(Factoriser::new(plan).into()),
            None if elimination.heights().sum::<u64>() > MAX_CELLS as u64 => return None,
            None => Self::Lanes(Pattern::new(elimination, MAX_CELLS)?.into()),
        })
    }
}

fn suits_fronts(elimination: &Elimination) -> bool {
    let rows = elimination.order.len() as u64;
    elimination.operations() > MANY_OPERATIONS.0.max(MANY_OPERATIONS.1 * rows)
}

fn best_order(matrix: &Matrix, signings: u64) -> Option<Elimination> {
    let fits = |_: &_| !ONE_SIDE_FIRST.is_chosen(false) || !Forest::new(matrix).bipartite;
    let Some(plain) = eliminate(matrix, &[], MAX_ENTRIES).filter(fits) else {
        ONE_SIDE_FIRST.note(Taken, true);
        return larger_side_first(matrix, &Adjacency::new(matrix));
    };
    if DISSECTION.is_taken(false) {
        return dissected(&Adjacency::new(matrix), ROUNDS.0);
    }
    let each = plain.operations() / matrix.size().max(1) as u64;
    let rounds = (each.saturating_mul(signings) / OPERATIONS_PER_ROUND).min(ROUNDS.1);
    if each < FEW_OPERATIONS || rounds < ROUNDS.0 {
        return Some(plain);
    }
    let adjacency = Adjacency::new(matrix);
    let degree = 2.0 * matrix.size() as f64 / matrix.order() as f64;
    let is_large = each >= LARGE.0 && rounds >= LARGE.1;
    let is_dissected = degree < if is_large { DEGREES.1 } else { DEGREES.0 };
    let others = [
        is_dissected
            .then(|| dissected(&adjacency, rounds))
            .flatten(),
        (degree >= DEGREES.0)
            .then(|| larger_side_first(matrix, &adjacency))
            .flatten(),
    ];
    // A dissection trades products for additions of fronts, so only their model compares fairly.
    let in_fronts = suits_fronts(&plain);
    let cost = |order: &Elimination| match in_fronts {
        true => (1e9 * seconds(order)) as u64,
        false => order.operations(),
    };
    std::iter::once(plain)
        .chain(others.into_iter().flatten())
        .min_by_key(cost)
}

fn dissected(adjacency: &Adjacency, rounds: u64) -> Option<Elimination> {
    let stages = dissection::stages(adjacency, rounds as usize);
    in_stages(adjacency, &[], &stages, MAX_ENTRIES)
}

/// One side of a bipartite graph can go first and leave only the other. A greedy order finds that
/// only if the vertices happen to be numbered side by side.
fn larger_side_first(matrix: &Matrix, adjacency: &Adjacency) -> Option<Elimination> {
    let forest = Forest::with(matrix, adjacency);
    let larger = 2 * forest.side.iter().filter(|&&side| side).count() > matrix.order();
    let stages = Vec::from_iter(forest.side.iter().map(|&side| u8::from(side != larger)));
    forest
        .bipartite
        .then(|| in_stages(adjacency, &[], &stages, MAX_ENTRIES))?
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{cases, matchings};

    #[test]
    fn more_signings_buy_a_better_order() {
        cases("effort", 1, |rng| {
            let matrix = Matrix::from_edges(1000, matchings(rng, 1000, 3)).unwrap();
            let [one, many] = [1, 1000].map(|count| best_order(&matrix, count).unwrap());
            assert!(5 * many.operations() < 4 * one.operations());
        });
    }

    #[test]
    fn the_sides_of_a_bipartite_graph_are_found_under_any_numbering() {
        cases("sides", 1, |rng| {
            let edges = matchings(rng, 1000, 7);
            let by_sides = Vec::from_iter(edges.iter().map(|&(u, v)| (u / 2, 500 + v / 2)));
            let [mixed, sorted] = [edges, by_sides].map(|edges| {
                let matrix = Matrix::from_edges(1000, edges).unwrap();
                best_order(&matrix, 100).unwrap().operations()
            });
            assert!(10 * mixed < 11 * sorted, "{mixed} {sorted}");
        });
    }
}
