//! The kernel for bins: one search over Schur complements serves all their edges.
//!
//! For each edge t it factors M = tI − σA, in units that leave no entry above 1. As in the kernel for
//! one bound, rounding in doubles moves M by less than δ, so the Schur complement of M on the tail
//! lies between the computed ones of M − δI and M + 3δI. Ties go to the ladder of proofs.

use std::ops::ControlFlow;

use fearless_simd::Level;

use super::search::{Doubt, Found, Search, Shape};
use crate::algebra::cholesky::single::{Cholesky, packed};
use crate::classes::cost::{self, Rates};
use crate::classes::cube::{Cube, OuterSigning, SignChoices};
use crate::classes::function::{UNDECIDED, Verdict};
use crate::graph::Matrix;
use crate::kernels::judge::Judge;
use crate::kernels::kernel::{Kernel, Values, Visit};
use crate::kernels::schur::lanes::longest_row;
use crate::kernels::schur::lanes::trailing::TrailingBlock;
use crate::kernels::schur::lanes::tree::InnerSigns;
use crate::kernels::trial::Trial;
use crate::prove::{Bins, Criterion, Rounded, Sides};
use crate::simd::dispatch;

/// Singles count this many classes twice over without rounding.
const MAX_INNER: usize = 20;

pub struct Histograms {
    cube: Cube,
    /// The place of the lowest bin.
    first: usize,
    judges: Vec<Judge>,
    sides: &'static [f64],
    thresholds: Vec<f64>,
    /// The entries of A, negated for a lower bound.
    weights: Vec<f64>,
    delta: f64,
    cholesky: Cholesky,
    shape: Shape,
    trial: Trial,
}

impl Histograms {
    /// The price of a connected matrix, before its kernel is built.
    pub fn rates(matrix: &Matrix, bins: &Bins, trial: Trial) -> Rates {
        let (edges, size) = (bins.thresholds.len() as f64, matrix.order() + matrix.size());
        Rates {
            start: edges * (cost::BINS_ROOT + 40.0 * cost::STEP * size as f64),
            class: Self::class_cost(bins.thresholds.len()) + trial.surcharge(),
        }
    }

    fn class_cost(edges: usize) -> f64 {
        cost::BINS_CLASS * edges.max(8) as f64
    }

    /// For a connected matrix of at least four rows, whose entries that take signs are positive.
    pub fn new(mut sign_choices: SignChoices, bins: &Bins, trial: Trial) -> Option<Self> {
        let matrix = sign_choices.matrix;
        let rounded = Rounded::new(matrix, bins.sides);
        let signs = sign_choices.choices() + sign_choices.given.len();
        let limit = MAX_INNER.min(signs.saturating_sub(4).max(16));
        let tries = (1 << signs.saturating_sub(18).min(7)).min(1 + 20_000 / matrix.order());
        let mut without_loops = sign_choices.clone();
        for edge in (0..matrix.size()).filter(|&edge| matrix.is_loop(edge)) {
            without_loops.vectors[edge] = 0;
        }
        let tail = TrailingBlock::choose(&without_loops, limit, tries);

        let ends = bins
            .thresholds
            .iter()
            .map(|edge| rounded.doubles(&edge.t)[0]);
        let ends = Vec::from_iter(ends);
        let loops = (0..matrix.size()).filter(|&edge| matrix.is_loop(edge));
        let largest = |most: f64, x: f64| most.max(x.abs());
        let diagonal = ends.iter().copied().fold(0.0, largest)
            + loops.map(|edge| rounded.weights[edge]).fold(0.0, largest);
        let unit = Some(1.001 * diagonal.max(1.0)).filter(|unit| unit.is_finite())?;
        let direction = bins.sides.signs()[0];
        let weights = Vec::from_iter(rounded.weights.iter().map(|w| direction * w / unit));

        let cholesky = Cholesky::new(matrix, &tail.vertices, 1 << 24)?;
        let inner = tail
            .inner
            .iter()
            .map(|&edge| (cholesky.edge_slots[edge], weights[edge]));
        let tree = InnerSigns::new(tail.vertices.len(), inner)?;
        let judge = |edge| Judge::new(&Criterion::Within(edge), sign_choices.diagonal);
        Some(Self {
            judges: bins.thresholds.iter().cloned().map(judge).collect(),
            cube: sign_choices.cube(&tail.inner),
            first: bins.first,
            sides: match rounded.sides {
                Sides::Both => Sides::Both.signs(),
                _ => Sides::Upper.signs(),
            },
            thresholds: ends.iter().map(|t| t / unit).collect(),
            weights,
            delta: Rounded::relative_slack(longest_row(&cholesky)),
            cholesky,
            shape: Shape::new(tree),
            trial,
        })
    }

    fn order(&self) -> usize {
        self.shape.tree.columns.len()
    }

    /// The slots of −A under the outer signs, without its open entries.
    fn slots(&self, signs: u128) -> Vec<f64> {
        let entries = self.weights.iter().map(|weight| -weight);
        let mut slots = self.cholesky.fill(0.0, entries, |_| 0.0);
        for (bit, &edge) in self.cube.free.iter().enumerate() {
            slots[self.cholesky.edge_slots[edge]] *= match bit.checked_sub(self.cube.inner) {
                Some(outer) => 1.0 - 2.0 * f64::from((signs >> outer) as u8 & 1),
                None => 0.0,
            };
        }
        slots
    }

    /// For each side, the margin and the triangle of the root. `None` if every class misses `t`.
    fn root(&self, slots: &[f64], t: f64) -> Option<Vec<f64>> {
        let (mut root, order) = (Vec::new(), self.order());
        let diagonal = || (0..order).map(|v| packed(v, v));
        for &side in self.sides {
            let head = |shift: f64| {
                let mut slots = Vec::from_iter(slots.iter().map(|entry| side * entry));
                for &slot in &self.cholesky.diagonal_slots {
                    slots[slot] += t + shift;
                }
                let is_definite = self.cholesky.has_positive_pivots(&mut slots, order);
                is_definite.then_some(slots)
            };
            let raised = head(3.0 * self.delta)?;
            if diagonal().any(|slot| raised[slot] < 0.0) {
                return None;
            }
            let (trace, triangle) = match head(-self.delta) {
                Some(lowered) => (diagonal().map(|at| raised[at] - lowered[at]).sum(), lowered),
                None => (f64::INFINITY, raised),
            };
            root.push(2.0 * trace.abs());
            root.extend(&triangle[..packed(order, 0)]);
        }
        Some(root)
    }

    /// For each threshold, the weighted number of classes that meet it. `None` if a proof fails.
    fn holding<const SIDES: usize>(
        &self,
        level: Level,
        starts: &[OuterSigning],
    ) -> Option<Vec<u128>> {
        let mut search = Search::<SIDES>::new(&self.shape, self.thresholds.len());
        let mut total = vec![0; self.thresholds.len()];
        for start in starts {
            let (slots, mut may_hold) = (self.slots(start.signs), true);
            for (place, &t) in self.thresholds.iter().enumerate().rev() {
                let root = may_hold.then(|| self.root(&slots, t)).flatten();
                may_hold = root.is_some();
                search.set_root(place, root.as_deref());
            }
            let Found {
                mut holding,
                mut doubts,
            } = dispatch!(level, simd => search.run(simd));
            doubts.sort_unstable();
            for doubts in doubts.chunk_by(|a, b| a.0 == b.0) {
                holding[doubts[0].0] += self.judged(level, start, doubts)?;
            }
            for (total, holding) in total.iter_mut().zip(holding) {
                *total += start.weight * u128::from(holding);
            }
        }
        Some(total)
    }

    /// How many classes meet one threshold, among those that were in doubt.
    fn judged(&self, level: Level, start: &OuterSigning, doubts: &[Doubt]) -> Option<u64> {
        let classes = doubts.iter().flat_map(|&(_, signs)| {
            let least = start.signs << self.cube.inner | u128::from(signs);
            least..least + (1 << self.shape.tree.signs(3))
        });
        let verdicts =
            self.judges[doubts[0].0].classes(level, &self.cube, &Vec::from_iter(classes));
        let holds = |verdict| (verdict != Verdict::Undecided).then_some(verdict as u64);
        verdicts.into_iter().map(holds).sum()
    }
}

impl Kernel for Histograms {
    fn cube(&self) -> &Cube {
        &self.cube
    }

    fn cost(&self) -> f64 {
        let (tree, edges) = (&self.shape.tree, self.thresholds.len() as f64);
        let head = self.cholesky.operations(self.order()) as usize + self.cholesky.slots();
        let level = |order: usize| {
            cost::power_of_two(self.cube.inner - tree.signs(order)) * (40 + order * order) as f64
        };
        let upper: f64 = (self.shape.window..self.order()).map(level).sum();
        let each =
            cost::BINS_ROOT + 2.0 * cost::SCALAR_STEP * head as f64 + cost::STEP / 8.0 * upper;
        let classes = cost::power_of_two(self.cube.inner);
        self.sides.len() as f64 * (edges * each + classes * Self::class_cost(self.thresholds.len()))
            + classes * self.trial.surcharge()
    }

    fn tally(&self, level: Level, starts: &[OuterSigning]) -> Values {
        let all = starts.iter().map(|start| start.weight).sum::<u128>() << self.cube.inner;
        let holding = match self.sides.len() {
            1 => self.holding::<1>(level, starts),
            _ => self.holding::<2>(level, starts),
        };
        let Some(holding) = holding else {
            return Values::from([(UNDECIDED.into(), all)]);
        };
        let mut below = 0;
        let bin = |(place, holding): (usize, u128)| {
            let own = holding.checked_sub(std::mem::replace(&mut below, holding));
            (
                place.into(),
                own.expect("a class that meets a bound meets the higher ones"),
            )
        };
        (self.first..)
            .zip(holding.into_iter().chain([all]))
            .map(bin)
            .collect()
    }

    fn select(&self, _: Level, _: &[OuterSigning], _: Visit) -> ControlFlow<()> {
        unreachable!("bins have no verdicts")
    }
}
