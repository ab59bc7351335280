//! The kernel for eigenvalue bounds, by a pruned search over Schur complements.
//!
//! λ_max ≤ t says that M = tI − A is positive semidefinite, and λ_min ≥ −t the same of tI + A. Rows
//! and columns are scaled alike, which keeps that, until no entry exceeds 1. Rounding the entries and
//! factoring in doubles, in any order, is then the exact factorisation of a matrix within δ of M in
//! norm, where δ is [`Rounded::relative_slack`]. So
//! - if M − δI factors with positive pivots, M is definite;
//! - if M + δI does not, M is not semidefinite;
//! - each Schur complement of M lies between the computed ones of M − δI and M + δI.
//!
//! What is left, nearly always a tie, goes to the ladder of proofs.

use std::cell::Cell;
use std::ops::ControlFlow;

use fearless_simd::Level;

use super::node;
use super::search::{Found, LaneSearch, Subtree};
use super::trailing::TrailingBlock;
use super::tree::InnerSigns;
use crate::algebra::cholesky::single::{Cholesky, Pivot, packed};
use crate::classes::cost::{self, Rates};
use crate::classes::cube::{Cube, OuterSigning, SignChoices};
use crate::classes::function::Verdict;
use crate::classes::meter;
use crate::graph::Matrix;
use crate::kernels::judge::Judge;
use crate::kernels::kernel::{Kernel, Pool, Values, Visit, Votes};
use crate::kernels::trial::Trial;
use crate::prove::{Criterion, Rounded, Sides};
use crate::simd::dispatch;

const MAX_INNER: usize = 22;

/// No row is scaled up by more than the inverse square root of this, so underflow stays harmless.
const LEAST_DIAGONAL: f64 = 1e-200;

/// A search of up to this order leaves its memory, a few megabytes, to the thread's next one.
const KEPT_ORDER: usize = 18;

thread_local! {
    /// In a census, clearing fresh queues for each graph would take longer than searching them.
    static SPARE: Cell<Option<LaneSearch>> = const { Cell::new(None) };
}

pub struct BoundKernel {
    cube: Cube,
    judge: Judge,
    /// The matrices to prove semidefinite are tI − side·A, for each of these.
    sides: &'static [f64],
    scaled: Scaled,
    delta: f64,
    /// For a lower bound the weights are negated, so the search's + is the matrix's − on these bits.
    flip: u64,
    cholesky: Cholesky,
    tree: InnerSigns,
    trial: Trial,
    searches: Pool<LaneSearch>,
}

impl BoundKernel {
    /// The price of a connected matrix, before its kernel is built.
    pub fn rates(matrix: &Matrix, trial: Trial) -> Rates {
        Rates {
            start: cost::SPECTRAL_START + 100.0 * cost::STEP * matrix.order() as f64,
            class: cost::SPECTRAL_CLASS + trial.surcharge(),
        }
    }

    /// For a connected matrix of at least four rows, whose entries that take signs are positive.
    pub fn new(mut sign_choices: SignChoices, criterion: &Criterion, trial: Trial) -> Option<Self> {
        let (matrix, threshold) = (sign_choices.matrix, criterion.threshold()?);
        let rounded = Rounded::new(matrix, threshold.sides);
        let sides = if rounded.sides == Sides::Both {
            Sides::Both
        } else {
            Sides::Upper
        };
        let direction = threshold.sides.signs()[0];
        let signs = sign_choices.choices() + sign_choices.given.len();
        // Leave outer signs for other threads, and plan in proportion to the work.
        let limit = MAX_INNER
            .min(signs.saturating_sub(6).max(16))
            .min(sign_choices.max_inner);
        let tries = (1 << signs.saturating_sub(21).min(7)).min(1 + 20_000 / matrix.order());
        let tail = TrailingBlock::choose(&sign_choices, limit, tries);

        let scaled = Scaled::new(&rounded, rounded.doubles(&threshold.t), direction)?;
        let cholesky = Cholesky::new(matrix, &tail.vertices, 1 << 24)?;
        let inner = tail
            .inner
            .iter()
            .map(|&edge| (cholesky.edge_slots[edge], scaled.weights[edge].abs()));
        let tree = InnerSigns::new(tail.vertices.len(), inner)?;
        Some(Self {
            judge: Judge::new(criterion, sign_choices.diagonal),
            cube: sign_choices.cube(&tail.inner),
            sides: sides.signs(),
            delta: Rounded::relative_slack(longest_row(&cholesky)) + scaled.doubt,
            scaled,
            flip: if direction < 0.0 {
                (1 << tail.inner.len()) - 1
            } else {
                0
            },
            cholesky,
            tree,
            trial,
            searches: Pool::default(),
        })
    }

    /// Modelled seconds for one factorisation down to the trailing block, on every side.
    fn head_cost(&self) -> f64 {
        let operations =
            self.cholesky.operations(self.tree.columns.len()) as usize + self.cholesky.slots();
        cost::SCALAR_STEP * (self.sides.len() * operations) as f64
    }

    /// The Schur complement of (t + shift)·I − side·A on the first `kept` rows, at the start of the
    /// slots, without the `open` lowest signs of `class`. `None` if a pivot is not positive.
    fn complement(
        &self,
        (class, open): (u128, usize),
        kept: usize,
        side: f64,
        shift: f64,
    ) -> Option<Vec<f64>> {
        meter::record(|| cost::STEP * self.cholesky.steps() as f64);
        let mut entries = vec![0.0; self.cholesky.slots()];
        let slots = &self.cholesky.edge_slots;
        for (&slot, weight) in slots.iter().zip(&self.scaled.weights) {
            entries[slot] = -side * weight;
        }
        for (bit, &edge) in self.cube.free.iter().enumerate() {
            entries[slots[edge]] *= if bit < open {
                0.0
            } else {
                1.0 - 2.0 * f64::from((class >> bit) as u8 & 1)
            };
        }
        for (&slot, t) in self
            .cholesky
            .diagonal_slots
            .iter()
            .zip(&self.scaled.thresholds)
        {
            entries[slot] += t + shift;
        }
        self.cholesky
            .has_positive_pivots(&mut entries, kept)
            .then_some(entries)
    }

    /// Whether some diagonal entry of a complement is negative, even with its open loop at its best.
    fn has_negative_diagonal(&self, complement: &[f64], kept: usize) -> bool {
        (0..kept).any(|v| complement[packed(v, v)] + self.tree.open[packed(v, v)] < 0.0)
    }

    /// Visits each class of a subtree that may hold, with whether doubles prove that it does. This
    /// is the slow road, for what the search left in doubt. It prunes by M + δI alone, so a pivot
    /// on the bound does not stop it.
    fn sift(&self, class: u128, open: usize, visit: &mut dyn FnMut(u128, bool)) {
        let kept = (0..)
            .find(|&kept| self.tree.signs(kept) >= open)
            .expect("the trailing block has all inner signs");
        let may_hold = |&side: &f64| {
            let raised = self.complement((class, open), kept, side, self.delta);
            raised.is_some_and(|raised| !self.has_negative_diagonal(&raised, kept))
        };
        if !self.sides.iter().all(may_hold) {
            return;
        }
        let Some(last) = kept.checked_sub(1) else {
            let is_definite =
                |&side: &f64| self.complement((class, 0), 0, side, -self.delta).is_some();
            return visit(class, self.sides.iter().all(is_definite));
        };
        let below = self.tree.signs(last);
        for choice in 0..1 << (open - below) {
            self.sift(class | choice << below, below, visit);
        }
    }

    /// The root of the search below `class`. Without one, whether any class below may hold.
    fn root(&self, class: u128) -> Result<Vec<f64>, bool> {
        let (mut root, order) = (Vec::new(), self.tree.columns.len());
        for &side in self.sides {
            let head = |shift| self.complement((class, self.cube.inner), order, side, shift);
            let raised =
                head(3.0 * self.delta).filter(|raised| !self.has_negative_diagonal(raised, order));
            let (raised, lowered) = (raised.ok_or(false)?, head(-self.delta).ok_or(true)?);
            let trace: f64 = (0..order)
                .map(|v| raised[packed(v, v)] - lowered[packed(v, v)])
                .sum();
            root.push(
                Some(2.0 * trace.abs())
                    .filter(|&margin| margin < 1.0)
                    .ok_or(true)?,
            );
            let triangles = [lowered, raised]
                .into_iter()
                .flat_map(|entries| entries.into_iter().take(packed(order, 0)));
            root.extend(triangles.take(node::size(order) - 1));
        }
        Ok(root)
    }

    /// Searches below one start.
    fn search(&self, level: Level, start: &OuterSigning, lists: bool) -> Found {
        match self.root(start.signs << self.cube.inner) {
            Ok(root) => self.searches.with(
                || LaneSearch::new(&self.tree, self.sides.len(), SPARE.take()),
                |search| dispatch!(level, simd => search.run(simd, &root, lists)),
            ),
            Err(may_hold) => Found {
                doubtful: Vec::from_iter(may_hold.then_some((0, self.cube.inner))),
                ..Found::default()
            },
        }
    }

    /// The least class of a subtree below a start.
    fn first(&self, start: &OuterSigning, (signs, open): Subtree) -> u128 {
        start.signs << self.cube.inner | u128::from((signs ^ self.flip) >> open << open)
    }
}

impl Drop for BoundKernel {
    fn drop(&mut self) {
        if let Some(search) = self
            .searches
            .spare()
            .filter(|_| self.tree.columns.len() <= KEPT_ORDER)
        {
            // A thread that is ending has no use for it.
            let _ = SPARE.try_with(|spare| spare.set(Some(search)));
        }
    }
}

impl Kernel for BoundKernel {
    fn cube(&self) -> &Cube {
        &self.cube
    }

    fn cost(&self) -> f64 {
        let (sides, classes) = (self.sides.len() as f64, cost::power_of_two(self.cube.inner));
        let descent = cost::SCALAR_STEP * self.tree.columns.len().pow(3) as f64;
        2.0 * self.head_cost()
            + sides * (descent + classes * cost::SPECTRAL_CLASS)
            + classes * self.trial.surcharge()
    }

    fn tally(&self, level: Level, starts: &[OuterSigning]) -> Values {
        let mut votes = Votes::default();
        for start in starts {
            let found = self.search(level, start, false);
            votes.add(Verdict::Holds, start.weight * u128::from(found.accepted));
            for subtree in found.doubtful {
                self.sift(
                    self.first(start, subtree),
                    subtree.1,
                    &mut |class, is_proved| {
                        let verdict = if is_proved {
                            Verdict::Holds
                        } else {
                            self.judge.once(&self.cube.signed(class))
                        };
                        votes.add(verdict, start.weight);
                    },
                );
            }
        }
        votes.values(&self.cube, starts)
    }

    fn release(&self) {
        self.searches.clear();
    }

    fn select(&self, level: Level, starts: &[OuterSigning], visit: Visit) -> ControlFlow<()> {
        for (place, start) in starts.iter().enumerate() {
            let found = self.search(level, start, true);
            let classes = |subtree: Subtree| {
                (0..1 << subtree.1).map(move |low| self.first(start, subtree) | low)
            };
            let mut open = Vec::new();
            for subtree in found.doubtful {
                if subtree.1 <= 3 {
                    open.extend(classes(subtree));
                } else {
                    self.sift(self.first(start, subtree), subtree.1, &mut |class, _| {
                        open.push(class)
                    });
                }
            }
            let judged = open
                .iter()
                .copied()
                .zip(self.judge.classes(level, &self.cube, &open));
            let whole = found
                .whole
                .into_iter()
                .flat_map(classes)
                .map(|class| (class, Verdict::Holds));
            let mut members = Vec::from_iter(
                judged
                    .filter(|&(_, verdict)| verdict != Verdict::Fails)
                    .chain(whole),
            );
            members.sort_unstable_by_key(|&(class, _)| class);
            for (class, verdict) in members {
                visit(place, class as u64 % (1 << self.cube.inner), verdict)?;
            }
        }
        ControlFlow::Continue(())
    }
}

/// D(tI ± A)D for a positive diagonal D, with no entry above 1 and the diagonal as level as can be.
struct Scaled {
    /// The t of each row.
    thresholds: Vec<f64>,
    /// The entries of A, negated for a lower bound.
    weights: Vec<f64>,
    /// How far any row's t may be off, where the bound is known only within an interval.
    doubt: f64,
}

impl Scaled {
    fn new(rounded: &Rounded, [low, high]: [f64; 2], direction: f64) -> Option<Self> {
        let (matrix, reach) = (rounded.matrix, low.abs().max(high.abs()));
        let edges = || matrix.edges().zip(&rounded.weights);
        let mut diagonal = vec![reach; matrix.order()];
        edges()
            .filter(|((u, v), _)| u == v)
            .for_each(|((v, _), weight)| diagonal[v] += weight.abs());
        let scales = Vec::from_iter(
            diagonal
                .iter()
                .map(|entry| entry.max(LEAST_DIAGONAL).sqrt().recip()),
        );
        let mut weights = Vec::from_iter(
            edges().map(|((u, v), weight)| direction * weight * scales[u] * scales[v]),
        );
        // The diagonal is now at most 1 but for rounding, which the last factor covers.
        let largest = 1.001
            * weights
                .iter()
                .fold(1.0, |largest, weight| weight.abs().max(largest));
        weights.iter_mut().for_each(|weight| *weight /= largest);
        let rows = |t: f64| scales.iter().map(move |scale| t * scale * scale / largest);
        (reach.is_finite() && largest.is_finite()).then(|| Self {
            thresholds: rows(low.midpoint(high)).collect(),
            weights,
            doubt: rows(high - low).fold(0.0, f64::max),
        })
    }
}

/// The most entries in a row of L + Lᵀ. Long paths and pendant trees leave it small.
pub fn longest_row(cholesky: &Cholesky) -> usize {
    if cholesky.order() <= 64 {
        return cholesky.order();
    }
    let mut lengths = vec![0; cholesky.order()];
    cholesky.eliminate(&mut vec![0.0; cholesky.slots()], 0, |columns, _| {
        columns
            .iter()
            .for_each(|&column| lengths[column as usize] += 1);
        lengths[columns[columns.len() - 1] as usize] += columns.len() - 1;
        Pivot::Skip
    });
    lengths.into_iter().max().unwrap_or(0)
}
