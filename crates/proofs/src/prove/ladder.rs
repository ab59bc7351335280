//! Climbs the ladder of proofs for one signed matrix, within a budget.

use super::criterion::Criterion;
use super::definite::Definiteness;
use super::plain::{self, QUICK};
use super::rank::{connected_rank, pays_plainly, pieces, rank};
use super::routes::{DENSE, FEW_CYCLES, MANY_CYCLES, SQUARE, UNSPLIT};
use super::scaling::rescaled;
use super::threshold::Threshold;
use super::{magnitudes, parity, shifted};
use crate::algebra::bareiss::Inertia;
use crate::algebra::real::Real;
use crate::budget::{Budget, Spent};
use crate::graph::{Adjacency, CoverMatching, Diagonal, Forest, Matrix, Part};

/// Above this many independent cycles, the factorisation in fronts goes first.
const CYCLES: usize = 400;

/// The verdict on every signing at once, where a cheap argument gives it.
pub fn settled(matrix: &Matrix, criterion: &Criterion, diagonal: Diagonal) -> Option<bool> {
    match criterion {
        Criterion::Within(threshold) => threshold.settled(matrix, diagonal),
        _ => parity::is_never_singular(matrix).then_some(*criterion == Criterion::Invertible),
    }
}

/// The verdict on one signed matrix.
pub fn holds(signed: &Matrix, criterion: &Criterion, budget: &mut Budget) -> Result<bool, Spent> {
    let Criterion::Within(threshold) = criterion else {
        let has_terms = CoverMatching::new(&Adjacency::new(signed)).deficiency() == 0;
        let invertible = has_terms && rank(signed, budget)? == signed.order();
        return Ok(invertible == (*criterion == Criterion::Invertible));
    };
    let Threshold { t, sides, .. } = threshold;
    if t.is_algebraic() && UNSPLIT.is_chosen(plain::steps_to_compare(signed, *sides, t) <= QUICK) {
        return Ok(UNSPLIT.proved(shifted::within(signed, threshold, budget)?));
    }
    let mut all = Ok(true);
    for (part, _) in Part::distinct(signed) {
        match component_holds(&part, threshold, budget) {
            Ok(false) => return Ok(false),
            verdict => all = all.and(verdict),
        }
    }
    all
}

fn component_holds(
    signed: &Matrix,
    threshold: &Threshold,
    budget: &mut Budget,
) -> Result<bool, Spent> {
    if let Some(verdict) = threshold.settled(signed, Diagonal::Fixed) {
        return Ok(verdict);
    }
    let (signed, threshold) = rescaled(signed, threshold);
    if SQUARE.is_chosen(true) && holds_by_square(&signed, &threshold, budget) {
        return Ok(SQUARE.proved(true));
    }
    Ok(
        match MANY_CYCLES.is_chosen(signed.size() >= signed.order() + CYCLES) {
            true => MANY_CYCLES.proved(Definiteness::holds_once(&signed, &threshold, budget)?),
            false => FEW_CYCLES.proved(shifted::within(&signed, &threshold, budget)?),
        },
    )
}

/// Where half the eigenvalues tie with the bound, any factorisation would be slow.
fn holds_by_square(signed: &Matrix, threshold: &Threshold, budget: &mut Budget) -> bool {
    let paths: u64 = signed.degrees().iter().map(|&d| (d as u64).pow(2)).sum();
    let [_, most] = threshold.t.doubles(&1.into(), &1.into());
    // A vertex of very high degree would make this the dearest step.
    let is_cheap = paths <= (budget.0 / 5).min(1000 * signed.size() as u64);
    let ceiling = is_cheap.then(|| magnitudes::ceiling_by_square(signed, most));
    let order = ceiling
        .flatten()
        .and_then(|own| own.compare(&threshold.t, budget).ok());
    order.is_some_and(|order| threshold.admits(order))
}

/// The numbers of positive, zero and negative eigenvalues.
pub fn inertia(signed: &Matrix, budget: &mut Budget) -> Result<Inertia, Spent> {
    if pays_plainly(DENSE, signed, QUICK, budget) {
        return Ok(plain::inertia(signed));
    }
    let (contraction, pieces) = pieces(signed, budget)?;
    let (mut positive, mut negative) = (contraction.pairs, contraction.pairs);
    for (piece, copies) in pieces {
        let (piece, _) = piece.primitive();
        let [above, below] = if Forest::new(&piece).bipartite {
            [connected_rank(&piece, budget)? / 2; 2]
        } else {
            let own = shifted::inertia_at(&piece, &Real::zero(), budget)?;
            [own.positive, own.negative]
        };
        (positive, negative) = (positive + copies * above, negative + copies * below);
    }
    Ok(Inertia {
        positive,
        zero: signed.order() - positive - negative,
        negative,
    })
}
