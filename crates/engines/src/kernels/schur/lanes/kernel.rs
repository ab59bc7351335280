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
//! What is left, nearly always a tie, goes to the ladder of proofs. For bins, the same starts are
//! searched for one edge after another.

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
use crate::classes::function::{ClassFunction, UNDECIDED, VERDICTS, Verdict};
use crate::classes::meter;
use crate::graph::Matrix;
use crate::kernels::judge::Judge;
use crate::kernels::kernel::{Kernel, Pool, Values, Visit, Votes};
use crate::kernels::trial::Trial;
use crate::prove::{Criterion, Rounded, Sides, Threshold};
use crate::routes;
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
    /// The matrices to prove semidefinite are tI − side·A, for each of these.
    sides: &'static [f64],
    /// For a lower bound the weights are negated, so the search's + is the matrix's − on these bits.
    flip: u64,
    cholesky: Cholesky,
    /// One bound, or the edges of bins above the one with this place.
    bounds: Vec<Bound>,
    first_bin: Option<usize>,
    trial: Trial,
    /// Each with the number of the bound that it is laid out for.
    searches: Pool<(usize, LaneSearch)>,
}

struct Bound {
    judge: Judge,
    scaled: Scaled,
    delta: f64,
    tree: InnerSigns,
}

impl BoundKernel {
    /// The price of a connected matrix, before its kernel is built.
    pub fn rates(matrix: &Matrix, function: &ClassFunction, trial: Trial) -> Rates {
        let bounds = function.thresholds().len() as f64;
        let start = cost::SPECTRAL_START + 100.0 * cost::STEP * matrix.order() as f64;
        Rates {
            setup: cost::kernel_setup(matrix),
            // Most starts fail the lower edges at once.
            start: start * (bounds + 3.0) / 4.0,
            class: bounds * cost::SPECTRAL_CLASS + trial.surcharge(),
        }
    }

    /// For a connected matrix of at least four rows, whose entries that take signs are positive.
    pub fn new(
        mut sign_choices: SignChoices,
        function: &ClassFunction,
        trial: Trial,
    ) -> Option<Self> {
        let (matrix, thresholds) = (sign_choices.matrix, function.thresholds());
        let threshold = thresholds.first()?;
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

        let cholesky = Cholesky::new(matrix, &tail.vertices, 1 << 24)?;
        let slack = Rounded::relative_slack(longest_row(&cholesky));
        let bound = |threshold: &Threshold| {
            let scaled = Scaled::new(&rounded, rounded.doubles(&threshold.t), direction)?;
            let inner = tail.inner.iter();
            let inner = inner.map(|&edge| (cholesky.edge_slots[edge], scaled.weights[edge].abs()));
            Some(Bound {
                judge: Judge::new(&Criterion::Within(threshold.clone()), sign_choices.diagonal),
                tree: InnerSigns::new(tail.vertices.len(), inner)?,
                delta: slack + scaled.doubt,
                scaled,
            })
        };
        Some(Self {
            bounds: thresholds.iter().map(bound).collect::<Option<_>>()?,
            first_bin: match function {
                ClassFunction::Bin(bins) => Some(bins.first),
                _ => None,
            },
            cube: sign_choices.cube(&tail.inner),
            sides: sides.signs(),
            flip: if direction < 0.0 {
                (1 << tail.inner.len()) - 1
            } else {
                0
            },
            cholesky,
            trial,
            searches: Pool::default(),
        })
    }

    /// Modelled seconds for one factorisation down to the trailing block, on every side.
    fn head_cost(&self) -> f64 {
        let operations = self.cholesky.operations(self.order()) as usize + self.cholesky.slots();
        cost::SCALAR_STEP * (self.sides.len() * operations) as f64
    }

    /// The Schur complement of (t + shift)·I − side·A on the first `kept` rows, at the start of the
    /// slots, without the `open` lowest signs of `class`. `None` if a pivot is not positive.
    fn complement(
        &self,
        bound: &Bound,
        (class, open): (u128, usize),
        kept: usize,
        side: f64,
        shift: f64,
    ) -> Option<Vec<f64>> {
        meter::record(|| cost::STEP * self.cholesky.steps() as f64);
        let mut entries = vec![0.0; self.cholesky.slots()];
        let slots = &self.cholesky.edge_slots;
        for (&slot, weight) in slots.iter().zip(&bound.scaled.weights) {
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
            .zip(&bound.scaled.thresholds)
        {
            entries[slot] += t + shift;
        }
        self.cholesky
            .has_positive_pivots(&mut entries, kept)
            .then_some(entries)
    }

    /// Whether some diagonal entry of a complement is negative, even with its open loop at its best.
    fn has_negative_diagonal(bound: &Bound, complement: &[f64], kept: usize) -> bool {
        (0..kept).any(|v| complement[packed(v, v)] + bound.tree.open[packed(v, v)] < 0.0)
    }

    /// Visits each class of a subtree that may hold, with whether doubles prove that it does. This
    /// is the slow road, for what the search left in doubt. It prunes by M + δI alone, so a pivot
    /// on the bound does not stop it.
    fn sift(&self, bound: &Bound, class: u128, open: usize, visit: &mut dyn FnMut(u128, bool)) {
        let kept = (0..)
            .find(|&kept| bound.tree.signs(kept) >= open)
            .expect("the trailing block has all inner signs");
        let may_hold = |&side: &f64| {
            let raised = self.complement(bound, (class, open), kept, side, bound.delta);
            raised.is_some_and(|raised| !Self::has_negative_diagonal(bound, &raised, kept))
        };
        if !self.sides.iter().all(may_hold) {
            return;
        }
        let Some(last) = kept.checked_sub(1) else {
            let is_definite = |&side: &f64| {
                self.complement(bound, (class, 0), 0, side, -bound.delta)
                    .is_some()
            };
            return visit(class, self.sides.iter().all(is_definite));
        };
        let below = bound.tree.signs(last);
        for choice in 0..1 << (open - below) {
            self.sift(bound, class | choice << below, below, visit);
        }
    }

    /// The root of the search below `class`. Without one, whether any class below may hold.
    fn root(&self, bound: &Bound, class: u128) -> Result<Vec<f64>, bool> {
        if routes::NO_ROOT.is_taken(false) {
            return Err(true);
        }
        let (mut root, order) = (Vec::new(), bound.tree.columns.len());
        for &side in self.sides {
            let head = |shift| self.complement(bound, (class, self.cube.inner), order, side, shift);
            let raised = head(3.0 * bound.delta)
                .filter(|raised| !Self::has_negative_diagonal(bound, raised, order));
            let (raised, lowered) = (raised.ok_or(false)?, head(-bound.delta).ok_or(true)?);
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

    /// The order of the trailing block.
    fn order(&self) -> usize {
        self.bounds[0].tree.columns.len()
    }

    /// Searches below one start, for the bound of this number.
    fn search(&self, level: Level, number: usize, start: &OuterSigning, lists: bool) -> Found {
        let bound = &self.bounds[number];
        let root = match self.root(bound, start.signs << self.cube.inner) {
            Ok(root) => root,
            Err(may_hold) => {
                return Found {
                    doubtful: Vec::from_iter(may_hold.then_some((0, self.cube.inner))),
                    ..Found::default()
                };
            }
        };
        let mut search = match self.searches.spare() {
            Some((own, search)) if own == number => search,
            other => {
                let spare = other.map(|(_, search)| search).or_else(|| SPARE.take());
                LaneSearch::new(&bound.tree, self.sides.len(), spare)
            }
        };
        let found = dispatch!(level, simd => search.run(simd, &root, lists));
        self.searches.put((number, search));
        found
    }

    /// For each verdict but "fails", the number of classes below a start that have it.
    fn verdicts(&self, level: Level, number: usize, start: &OuterSigning) -> [u128; VERDICTS] {
        let (found, bound) = (
            self.search(level, number, start, false),
            &self.bounds[number],
        );
        let mut classes = [0, found.accepted.into(), 0];
        for subtree in found.doubtful {
            self.sift(
                bound,
                self.first(start, subtree),
                subtree.1,
                &mut |class, is_proved| {
                    let verdict = match is_proved {
                        true => Verdict::Holds,
                        false => bound.judge.once(&self.cube.signed(class)),
                    };
                    classes[verdict as usize] += 1;
                },
            );
        }
        classes
    }

    /// From the highest edge down, with those starts that still have a class below it.
    fn bins(&self, level: Level, first: usize, starts: &[OuterSigning]) -> Values {
        let all = starts.iter().map(|start| start.weight).sum::<u128>() << self.cube.inner;
        let (mut values, mut starts, mut above) = (Values::new(), starts.to_vec(), all);
        for number in (0..self.bounds.len()).rev() {
            let (mut below, mut is_undecided) = (0, false);
            starts.retain(|start| {
                let [_, holding, undecided] = self.verdicts(level, number, start);
                (below, is_undecided) = (
                    below + start.weight * holding,
                    is_undecided || undecided > 0,
                );
                holding > 0
            });
            if is_undecided {
                return Values::from([(UNDECIDED.into(), all)]);
            }
            let own = std::mem::replace(&mut above, below).checked_sub(below);
            let own = own.expect("a class that meets a bound meets the higher ones");
            values.insert((first + number + 1).into(), own);
        }
        values.insert(first.into(), above);
        values
    }

    /// The least class of a subtree below a start.
    fn first(&self, start: &OuterSigning, (signs, open): Subtree) -> u128 {
        start.signs << self.cube.inner | u128::from((signs ^ self.flip) >> open << open)
    }
}

impl Drop for BoundKernel {
    fn drop(&mut self) {
        if let Some((_, search)) = self.searches.spare().filter(|_| self.order() <= KEPT_ORDER) {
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
        let descent = cost::SCALAR_STEP * self.order().pow(3) as f64;
        // Where the signs lie among few vertices, one side is soon settled and both cost about one.
        let searches = if self.order() <= self.cube.inner {
            1.0
        } else {
            sides.max(1.5)
        };
        let each =
            2.0 * self.head_cost() + sides * descent + searches * classes * cost::SPECTRAL_CLASS;
        self.bounds.len() as f64 * each + classes * self.trial.surcharge()
    }

    fn tally(&self, level: Level, starts: &[OuterSigning]) -> Values {
        if let Some(first) = self.first_bin {
            return self.bins(level, first, starts);
        }
        let mut votes = Votes::default();
        for start in starts {
            let [_, holding, undecided] = self.verdicts(level, 0, start);
            votes.add(Verdict::Holds, start.weight * holding);
            votes.add(Verdict::Undecided, start.weight * undecided);
        }
        votes.values(&self.cube, starts)
    }

    fn release(&self) {
        self.searches.clear();
    }

    fn select(&self, level: Level, starts: &[OuterSigning], visit: Visit) -> ControlFlow<()> {
        for (place, start) in starts.iter().enumerate() {
            let found = self.search(level, 0, start, true);
            let classes = |subtree: Subtree| {
                (0..1 << subtree.1).map(move |low| self.first(start, subtree) | low)
            };
            let mut open = Vec::new();
            for subtree in found.doubtful {
                if subtree.1 <= 3 {
                    open.extend(classes(subtree));
                } else {
                    self.sift(
                        &self.bounds[0],
                        self.first(start, subtree),
                        subtree.1,
                        &mut |class, _| open.push(class),
                    );
                }
            }
            let judged = open
                .iter()
                .copied()
                .zip(self.bounds[0].judge.classes(level, &self.cube, &open));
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
fn longest_row(cholesky: &Cholesky) -> usize {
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
