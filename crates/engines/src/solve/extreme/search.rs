//! Reduces a matrix as a distribution does, and finds the best signing of each piece.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::climb;
use super::scan::{self, Scan};
use crate::budget::{Budget, SMALL_STEPS, Spent};
use crate::classes::cost::STEP;
use crate::classes::cycle_space::rank;
use crate::classes::draw::random_signs;
use crate::classes::function::ClassFunction;
use crate::classes::scaling::shortened;
use crate::error::Result;
use crate::graph::{Adjacency, Contraction, CoverMatching, Diagonal, Matrix, Part, essential_part};
use crate::prove::{self, Criterion, Sides};
use crate::solve::check;
use crate::solve::determinant::{invertible, singular};
use crate::solve::effort::Effort;
use crate::solve::finding::Answer;
use crate::solve::objective::Direction::{self, Greatest, Least};
use crate::solve::spectral::minimize::least;

/// The largest order for a walk with a dense inverse.
const MAX_DENSE_ORDER: usize = 1500;

/// A signing for the determinant or the rank, and whether it is proved best.
pub fn best(
    matrix: &Matrix,
    function: ClassFunction,
    towards: Direction,
    diagonal: Diagonal,
    effort: &Effort,
) -> Result<(Vec<bool>, bool)> {
    let mut negative = vec![false; matrix.size()];
    let is_product = function == ClassFunction::Determinant;
    let Some((core, origins)) = core(matrix, is_product) else {
        return Ok((negative, true));
    };
    let positive = core.made_positive(diagonal == Diagonal::Signed);
    let mut signs = vec![false; core.size()];
    let (mut budget, mut checking) = (effort.budget(), effort.checking_budget(matrix));
    let (kinds, mut rng, mut optimal) = (Part::kinds(&positive), effort.stream(), true);
    for (done, kind) in kinds.iter().enumerate() {
        let piece = &shortened(&kind[0].matrix).0;
        let mut search = ExtremeSearch::new(piece, &function, towards, diagonal, &mut checking);
        let share = budget.share(kinds.len() - done);
        budget.lend(share, |budget| search.run(effort, &mut rng, budget))?;
        kind.iter()
            .for_each(|part| part.copy_signs(&search.best, &core, &mut signs));
        // A factor that is zero at its best decides the product.
        if is_product && search.is_optimal && search.value == Some(BigInt::ZERO) {
            optimal = true;
            break;
        }
        optimal &= search.is_optimal;
    }
    for (edge, origin) in origins.into_iter().enumerate() {
        negative[origin] = signs[edge] ^ core.is_negative(edge) ^ positive.is_negative(edge);
    }
    Ok((negative, optimal))
}

/// What is left without pendant trees, long paths and, for a determinant, the edges of no term. With
/// it comes, for each of its edges, one of the matrix that negates it. `None` if there is no term.
fn core(matrix: &Matrix, is_determinant: bool) -> Option<(Matrix, Vec<usize>)> {
    let (mut core, mut origins) = (matrix.clone(), Vec::from_iter(0..matrix.size()));
    loop {
        if is_determinant {
            let essential = essential_part(&core)?;
            let kept = essential
                .edges()
                .filter_map(|(u, v)| core.edge_between(u, v));
            (origins, core) = (kept.map(|edge| origins[edge]).collect(), essential);
        }
        let contraction = Contraction::new(&core);
        if contraction.pairs == 0 {
            return Some((core, origins));
        }
        origins = contraction
            .origins
            .iter()
            .map(|&edge| origins[edge])
            .collect();
        core = contraction.core;
    }
}

/// The search on a connected integer matrix that is positive where it takes signs.
struct ExtremeSearch<'a> {
    matrix: &'a Matrix,
    function: &'a ClassFunction,
    towards: Direction,
    diagonal: Diagonal,
    checking: &'a mut Budget,
    best: Vec<bool>,
    /// The magnitude of the function at `best`, unless that is out of reach.
    value: Option<BigInt>,
    /// No signing goes beyond this.
    limit: Option<BigInt>,
    is_optimal: bool,
}

impl<'a> ExtremeSearch<'a> {
    fn new(
        matrix: &'a Matrix,
        function: &'a ClassFunction,
        towards: Direction,
        diagonal: Diagonal,
        checking: &'a mut Budget,
    ) -> Self {
        let (n, adjacency) = (matrix.order(), Adjacency::new(matrix));
        let limit = match (function, towards) {
            (ClassFunction::Determinant, Least) => Some(BigInt::ZERO),
            // Hadamard's bound.
            (ClassFunction::Determinant, Greatest) => (n <= MAX_DENSE_ORDER).then(|| {
                let row = |v| {
                    adjacency
                        .arcs(v)
                        .map(|(_, edge)| matrix.numerator(edge).pow(2))
                };
                (0..n)
                    .map(|v| row(v).sum::<BigInt>())
                    .product::<BigInt>()
                    .sqrt()
            }),
            // A connected matrix of rank 1 has no zero.
            (_, Least) => Some((1 + u8::from(2 * matrix.size() < n * (n + 1))).into()),
            (_, Greatest) => Some((n - CoverMatching::new(&adjacency).deficiency()).into()),
        };
        Self {
            matrix,
            function,
            towards,
            diagonal,
            checking,
            best: vec![false; matrix.size()],
            value: None,
            limit,
            is_optimal: rank(matrix, diagonal) == 0,
        }
    }

    fn run(&mut self, effort: &Effort, rng: &mut ChaCha8Rng, budget: &mut Budget) -> Result<()> {
        self.check(self.best.clone());
        // A short look often meets the limit, and saves planning the scan.
        let classes = 1u64 << rank(self.matrix, self.diagonal).min(40);
        let short = (budget.0 / 100).min(classes.saturating_mul(4));
        budget.lend(short, |budget| self.look(effort, rng, budget))?;
        if self.is_optimal {
            return Ok(());
        }
        if let Some(units) = scan::units(self.matrix, self.diagonal, self.function, budget.0) {
            budget.charge((units.cost() / STEP) as u64);
            if let Some(scan) = Scan::new(units, self.function, self.towards) {
                let limit = scan.value.abs();
                let is_within = |own: &BigInt| self.towards.cost(own - &limit) >= BigInt::ZERO;
                check::ensure(self.value.iter().all(is_within), "the extreme value")?;
                self.set_limit(limit);
                if !self.is_optimal
                    && let Some(signs) = scan.signing(self.matrix, self.function)
                {
                    self.check(signs);
                }
            }
        }
        self.look(effort, rng, budget)
    }

    fn set_limit(&mut self, limit: BigInt) {
        self.is_optimal |= self.value.as_ref() == Some(&limit);
        self.limit = Some(limit);
    }

    /// Keeps a signing unless its exact value is worse.
    fn consider(&mut self, signs: Vec<bool>, budget: &mut Budget) -> Result<(), Spent> {
        let value = self
            .function
            .value(&self.matrix.signed(&signs), budget)?
            .abs();
        if self
            .value
            .as_ref()
            .is_none_or(|own| self.towards.cost(&value - own) <= BigInt::ZERO)
        {
            self.is_optimal |= self.limit.as_ref() == Some(&value);
            (self.best, self.value) = (signs, Some(value));
        }
        Ok(())
    }

    /// The same for one of the few signings that a search ends with. If no value is in reach, the
    /// last of those is kept.
    fn check(&mut self, signs: Vec<bool>) {
        let mut budget = Budget((self.checking.0 / 2).max(SMALL_STEPS));
        let lent = budget.0;
        if self.consider(signs.clone(), &mut budget).is_err() && self.value.is_none() {
            self.best = signs;
        }
        self.checking.charge(lent - budget.0);
    }

    /// Searches without a proof, until the limit is met or the budget is spent.
    fn look(&mut self, effort: &Effort, rng: &mut ChaCha8Rng, budget: &mut Budget) -> Result<()> {
        let (matrix, diagonal) = (self.matrix, self.diagonal);
        if self.is_optimal || budget.0 < 10_000 {
            return Ok(());
        }
        let is_determinant = *self.function == ClassFunction::Determinant;
        let quarter = effort.with_budget(budget.0 / 4);
        budget.charge(budget.0 / 4);
        let finding = match self.towards {
            Least => singular::find(matrix, diagonal, &quarter)?,
            Greatest => invertible::find(matrix, diagonal, &quarter)?,
        };
        let is_odd = || prove::settled(matrix, &Criterion::Singular, diagonal) == Some(false);
        match (finding.negative, self.towards) {
            (Some(signs), _) => self.check(signs),
            (None, Least) if finding.answer == Answer::No || is_odd() => match is_determinant {
                true if self.limit.as_ref().is_some_and(Zero::is_zero) => {
                    self.set_limit(BigInt::one())
                }
                true => {}
                false => self.is_optimal = true,
            },
            (None, _) => self.is_optimal |= is_determinant && finding.answer == Answer::No,
        }
        // Orthogonal rows give the least radius as well as the greatest determinant.
        if is_determinant && self.towards == Greatest && !self.is_optimal && budget.0 > SMALL_STEPS
        {
            let small = effort.with_budget(budget.0 / 32);
            self.check(least(matrix, Sides::Both, diagonal, &small).0);
        }
        let signable = Vec::from_iter(diagonal.signable_edges(matrix));
        let is_walked = is_determinant && matrix.order() <= MAX_DENSE_ORDER;
        // Both end when the budget does.
        let _ = is_walked.then(|| self.walk(&signable, rng, budget));
        let _ = self.wander(&signable, rng, budget);
        Ok(())
    }

    /// Every other walk starts near the best signing.
    fn walk(
        &mut self,
        signable: &[usize],
        rng: &mut ChaCha8Rng,
        budget: &mut Budget,
    ) -> Result<(), Spent> {
        let mut record = f64::INFINITY;
        for round in (0u64..).take_while(|_| !signable.is_empty()) {
            if self.is_optimal {
                break;
            }
            let mut start = self.best.clone();
            match round % 2 {
                0 => (0..(round / 2).min(8)).for_each(|_| start[any(signable, rng)] ^= true),
                _ => start = random_signs(self.matrix, signable, rng),
            }
            match climb::walk(
                self.matrix,
                signable,
                start.clone(),
                self.towards,
                rng,
                budget,
            )? {
                Some((signs, log)) if self.towards.cost(log) < record - 1e-7 => {
                    self.check(signs.clone());
                    // Rounding may have misled the walk.
                    record = if signs == self.best {
                        self.towards.cost(log)
                    } else {
                        record
                    };
                }
                Some(_) => {}
                // Doubles cannot tell a zero from entries of very different sizes.
                None => self.consider(start, budget)?,
            }
        }
        Ok(())
    }

    /// Negates a few edges at a time, with an exact value for each try.
    fn wander(
        &mut self,
        signable: &[usize],
        rng: &mut ChaCha8Rng,
        budget: &mut Budget,
    ) -> Result<(), Spent> {
        while !self.is_optimal {
            budget.pay(2000 + 50 * self.matrix.size() as u64)?;
            let mut signs = self.best.clone();
            let most = 1u32 << rng.random_range(0..=signable.len().ilog2());
            (0..rng.random_range(1..=most)).for_each(|_| signs[any(signable, rng)] ^= true);
            self.consider(signs, budget)?;
        }
        Ok(())
    }
}

fn any(edges: &[usize], rng: &mut ChaCha8Rng) -> usize {
    edges[rng.random_range(0..edges.len() as u32) as usize]
}
