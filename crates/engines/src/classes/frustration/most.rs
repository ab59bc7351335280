//! A signing with the largest frustration index, block by block.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::distances::Distances;
use super::least::{Switching, blocks, least};
use super::routes::FARTHEST;
use crate::budget::Budget;
use crate::graph::{Diagonal, Matrix};

/// Local search ends after this many tries for each edge without a gain.
const PATIENCE: usize = 100;

/// A signing whose index is at least `low`. None has an index above `high`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Extreme {
    /// For [`Matrix::signed`].
    pub negative: Vec<bool>,
    pub low: usize,
    pub high: usize,
    /// Whether its index is known to be `low`.
    pub is_exact: bool,
}

/// Gives a signing of a block that is proved to have the largest index, if it can.
pub type Known<'a> = &'a mut dyn FnMut(&Matrix, &mut Budget) -> Option<Vec<bool>>;

/// `known` is asked about each block that is beyond the methods here.
pub fn most(
    matrix: &Matrix,
    diagonal: Diagonal,
    budget: &mut Budget,
    rng: &mut ChaCha8Rng,
    known: Known,
) -> Extreme {
    let is_negative =
        |edge| matrix.is_loop(edge) && (diagonal == Diagonal::Signed || matrix.is_negative(edge));
    let mut negative = Vec::from_iter((0..matrix.size()).map(is_negative));
    let mut low = negative.iter().filter(|&&own| own).count();
    let (mut high, mut is_exact, blocks) = (low, true, blocks(matrix));
    for (at, (block, vertices)) in blocks.iter().enumerate() {
        let share = budget.share(blocks.len() - at);
        let own = budget.lend(share, |budget| of_block(block, budget, rng, known));
        for ((u, v), own) in block.edges().zip(own.negative) {
            negative[matrix
                .edge_between(vertices[u], vertices[v])
                .expect("it is an edge")] = own;
        }
        (low, high, is_exact) = (low + own.low, high + own.high, is_exact && own.is_exact);
    }
    (negative.iter_mut().enumerate()).for_each(|(edge, own)| *own ^= matrix.is_negative(edge));
    Extreme {
        negative,
        low,
        high,
        is_exact: is_exact || low == high,
    }
}

fn of_block(block: &Matrix, budget: &mut Budget, rng: &mut ChaCha8Rng, known: Known) -> Extreme {
    let (n, m) = (block.order(), block.size());
    // A spanning tree can be made positive, and Edwards' bound holds for any signs (Poljak and Turzík).
    let high = (m + 1 - n).min((2 * m + 1 - n) / 4);
    let table = Distances::new(block).filter(|_| FARTHEST.is_chosen(true));
    let steps = table.as_ref().map_or(u64::MAX, |own| own.steps() as u64);
    let allowed = if steps <= budget.0 {
        (budget.0 - steps).min(steps / 16)
    } else {
        budget.0 / 2
    };
    let mut best = budget.lend(allowed, |budget| climb(block, high, budget, rng));
    if FARTHEST.is_chosen(best.low < high) {
        let proved = match table.filter(|_| budget.pay(steps).is_ok()) {
            Some(table) => Some(farthest(&table, m)),
            None => known(block, budget),
        };
        if let Some(negative) = proved {
            let found = least(&block.signed(&negative), &mut Budget::unlimited(), rng);
            best = extreme(block, negative, &found, found.high);
        }
    }
    best
}

/// With the signing switched to its fewest negative edges.
fn extreme(block: &Matrix, mut negative: Vec<bool>, found: &Switching, high: usize) -> Extreme {
    for (own, (u, v)) in negative.iter_mut().zip(block.edges()) {
        *own ^= found.switched[u] ^ found.switched[v];
    }
    Extreme {
        negative,
        low: found.low,
        high,
        is_exact: found.low == found.high,
    }
}

fn farthest(distances: &Distances, size: usize) -> Vec<bool> {
    FARTHEST.note(crate::route::Outcome::Taken, true);
    let (mut table, mut best) = (Vec::new(), (0, 0, 0));
    for coset in 0..1 << distances.outer {
        distances.fill(crate::simd::level(), coset, &mut table);
        let index = table.iter().fold(0, |most, &own| own.max(most));
        if index > best.0 {
            best = (
                index,
                coset,
                table.iter().take_while(|&&own| own < index).count(),
            );
        }
    }
    let mut negative = vec![false; size];
    (distances.signing(best.1, best.2).into_iter()).for_each(|edge| negative[edge] = true);
    negative
}

/// From the better of the negative signing and a random one, negates edges that do not lower the index.
fn climb(block: &Matrix, high: usize, budget: &mut Budget, rng: &mut ChaCha8Rng) -> Extreme {
    let (m, share) = (block.size(), budget.0 / 4);
    let judge = |negative: Vec<bool>, budget: &mut Budget, rng: &mut ChaCha8Rng| {
        let found = budget.lend(share, |budget| least(&block.signed(&negative), budget, rng));
        extreme(block, negative, &found, high)
    };
    let (mut best, mut tries) = (judge(vec![true; m], budget, rng), 0);
    while best.low < high && tries < PATIENCE * m && budget.0 > 0 {
        let mut negative = best.negative.clone();
        match tries {
            0 => negative.fill_with(|| rng.random()),
            // Two at a time also move the frustration from one place to another.
            _ => (0..=tries % 2).for_each(|_| negative[rng.random_range(0..m)] ^= true),
        }
        let own = judge(negative, budget, rng);
        tries = if own.low > best.low { 1 } else { tries + 1 };
        if (own.low, own.is_exact) >= (best.low, best.is_exact) {
            best = own;
        }
    }
    best
}
