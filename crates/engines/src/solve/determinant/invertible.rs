//! Invertible signings. One exists exactly when the support has a perfect 2-matching, so a
//! matching decides; the signing is then built for each factor of the determinant in turn.

use rand_chacha::ChaCha8Rng;

use super::edge_by_edge;
use crate::algebra::echelon::sparse::Echelon;
use crate::algebra::field::{Field, primes_for};
use crate::budget::{Budget, Spent, cube};
use crate::classes::cycle_space::free_edges;
use crate::classes::draw::random_signs;
use crate::error::Result;
use crate::graph::{
    Adjacency, Blocks, CoverMatching, DeficientSet, Diagonal, Matrix, Part, TwoMatching,
};
use crate::prove::{self, Criterion};
use crate::route::Outcome::Taken;
use crate::solve::check;
use crate::solve::effort::Effort;
use crate::solve::finding::{Answer, Finding, Proof};
use crate::solve::routes::{EDGE_BY_EDGE, SPARSE_GUESS};

/// A dense inverse of a larger order would take gigabytes.
const MAX_DENSE_ORDER: usize = 16_000;

/// Fresh starts that a block is given for each prime.
const STARTS: usize = 12;

pub fn find(matrix: &Matrix, diagonal: Diagonal, effort: &Effort) -> Result<Finding> {
    let adjacency = Adjacency::new(matrix);
    let cover = CoverMatching::new(&adjacency);
    if cover.deficiency() > 0 {
        let set = DeficientSet::new(&adjacency, &cover, 1);
        check::deficient_set(matrix, &set, 1)?;
        return Ok(Finding {
            deficient_set: Some(set),
            ..Finding::proved(Answer::No, Proof::IndependentSet)
        });
    }
    let missing = check::missing_edges(matrix, &TwoMatching::new(matrix.order(), &cover))?;
    check::ensure(missing.is_empty(), "the perfect 2-matching")?;
    // The theorem needs a sign on every entry: no signing of [[1, 1], [1, 1]] that keeps the
    // diagonal is invertible.
    let unsigned = if diagonal == Diagonal::Signed || matrix.loops() == 0 {
        Finding::proved(Answer::Yes, Proof::TwoMatching)
    } else {
        Finding::UNKNOWN
    };
    let mut budget = effort.budget();
    if budget
        .pay(100 * (matrix.order() + matrix.size()) as u64)
        .is_err()
    {
        return Ok(unsigned);
    }
    let blocks = Blocks::new(&adjacency, &cover).expect("the matching is perfect");
    let essential = blocks.essential_part(matrix);
    let mut rng = effort.stream();
    // Another prime is needed only if this one divides every determinant that was tried.
    'primes: for prime in primes_for(matrix) {
        let mut negative = vec![false; matrix.size()];
        for block in Part::components(&essential) {
            match sign_block(&block.matrix, diagonal, prime, &mut rng, &mut budget) {
                Ok(Some(signs)) => block.copy_signs(&signs, matrix, &mut negative),
                Ok(None) if unsigned.answer == Answer::Yes => continue 'primes,
                Ok(None) => match is_always_singular(&block.matrix, diagonal, &mut budget) {
                    Ok(true) => return Ok(Finding::proved(Answer::No, Proof::Search)),
                    Ok(false) | Err(Spent) => continue 'primes,
                },
                Err(Spent) => break 'primes,
            }
        }
        let signed = matrix.signed(&negative);
        let Ok(echelon) = Echelon::of(&signed, prime, &mut effort.checking_budget(matrix)) else {
            break;
        };
        check::ensure(echelon.determinant() != 0, "the invertible signing")?;
        return Ok(Finding::signing(negative));
    }
    Ok(unsigned)
}

/// Signs for a connected block whose determinant is then not zero modulo `prime`.
fn sign_block(
    block: &Matrix,
    diagonal: Diagonal,
    prime: u64,
    rng: &mut ChaCha8Rng,
    budget: &mut Budget,
) -> Result<Option<Vec<bool>>, Spent> {
    if block.size() == 1 {
        return Ok(Some(vec![false]));
    }
    let signable: Vec<usize> = diagonal.signable_edges(block).collect();
    for start in 0..STARTS {
        let fits = block.order() <= MAX_DENSE_ORDER && edge_by_edge::cost(block) <= budget.0;
        let dense = EDGE_BY_EDGE.is_taken(fits);
        SPARSE_GUESS.note(Taken, !dense);
        let drawn = if dense && start == 0 {
            &[][..]
        } else {
            &signable
        };
        let first = random_signs(block, drawn, rng);
        if dense {
            let field = Field::new(prime as f64);
            if let Some(signs) = edge_by_edge::sign(block, diagonal, field, first, rng, budget)? {
                return Ok(Some(signs));
            }
            continue;
        }
        // Too large to invert, but sparse elimination may still confirm a guess. Its dense core
        // has about a vertex for every eight independent cycles, or more.
        let core = (block.size() + 1 - block.order()).min(block.order()) / 8;
        if cube(core) / 8 > budget.0 {
            return Err(Spent);
        }
        if Echelon::of(&block.signed(&first), prime, budget)?.determinant() != 0 {
            return Ok(Some(first));
        }
    }
    Ok(None)
}

/// Decides by one exact determinant for each switching class.
fn is_always_singular(
    block: &Matrix,
    diagonal: Diagonal,
    budget: &mut Budget,
) -> Result<bool, Spent> {
    let free = free_edges(block, diagonal);
    let classes = 1u64.checked_shl(free.len() as u32).ok_or(Spent)?;
    if classes.saturating_mul(1000) > budget.0 {
        return Err(Spent);
    }
    let mut negative = vec![false; block.size()];
    for class in 0..classes {
        for (bit, &edge) in free.iter().enumerate() {
            negative[edge] = class >> bit & 1 == 1;
        }
        budget.pay(1000)?;
        if prove::holds(&block.signed(&negative), &Criterion::Invertible, budget)? {
            return Ok(false);
        }
    }
    Ok(true)
}
