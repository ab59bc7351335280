//! Eigenvalue bounds for all classes, by a pruned search over Schur complements.
//!
//! λ_max ≤ t says that M = tI − A is positive semidefinite, and λ_min ≥ −t the same of tI + A. The
//! entries are scaled to be at most 1. Rounding them and factoring in doubles, in any order, is
//! then the exact factorisation of a matrix within δ = 8n(n + 8)·2^-53 of M in norm (Higham,
//! *Accuracy and Stability of Numerical Algorithms*, chapter 10; Rump, *Verification of positive
//! definiteness*, 2006). So
//! - if M − δI factors with positive pivots, M is definite;
//! - if M + δI does not, M is indefinite;
//! - each Schur complement of M lies between the computed ones of M − δI and M + δI.
//!
//! What is left, nearly always a tie, goes to exact arithmetic.

mod leaf;
mod node;
mod queue;
mod search;
mod tail;
mod tree;

use fearless_simd::{Level, Simd};

pub use self::leaf::ORDER as MIN_ORDER;
use self::search::Search;
use self::tail::Tail;
use self::tree::Tree;
use super::cost;
use super::kernel::{Cube, Freedom, Kernel, Pool, Start, Values, verdicts};
use crate::algebra::cholesky::single::{Cholesky, packed};
use crate::budget::{Budget, Spent};
use crate::prove::{self, Criterion, Rounded, Sides};
use crate::simd::dispatch;

const MAX_INNER: usize = 22;

pub struct Spectra {
    cube: Cube,
    criterion: Criterion,
    /// The matrices to prove semidefinite are tI − side·A, for each of these.
    sides: &'static [f64],
    /// The scaled t and entries.
    threshold: f64,
    weights: Vec<f64>,
    delta: f64,
    cholesky: Cholesky,
    tree: Tree,
    searches: Pool<Search>,
}

impl Spectra {
    /// For a connected matrix of at least [`MIN_ORDER`] rows, whose entries that take signs are positive.
    pub fn new(mut freedom: Freedom, criterion: &Criterion) -> Option<Self> {
        let matrix = freedom.matrix;
        let threshold = criterion.threshold()?;
        let rounded = Rounded::new(matrix, threshold.sides);
        let sides = if rounded.sides == Sides::Both {
            Sides::Both
        } else {
            Sides::Upper
        }
        .signs();
        let direction = threshold.sides.signs()[0];
        let choices = freedom.quotient.gain(freedom.vectors.iter().copied());
        let signs = choices + freedom.given.len();
        // Leave outer signs for other threads, and plan in proportion to the work.
        let limit = MAX_INNER.min(signs.saturating_sub(6).max(16));
        let tail = Tail::choose(&freedom, limit, 1 << signs.saturating_sub(21).min(7));

        let mut free = tail.inner.clone();
        free.iter()
            .for_each(|&edge| assert!(freedom.quotient.insert(freedom.vectors[edge])));
        free.extend(
            (0..matrix.size()).filter(|&edge| freedom.quotient.insert(freedom.vectors[edge])),
        );
        free.extend(freedom.given);

        let ([low, high], weights) = scaled(&rounded, rounded.doubles(&threshold.t), direction)?;
        let cholesky = Cholesky::new(matrix, &tail.vertices, 1 << 24)?;
        let order = tail.vertices.len();
        let mut tree = Tree {
            open: vec![0.0; packed(order, 0)],
            columns: vec![Vec::new(); order],
        };
        for &edge in &tail.inner {
            let slot = cholesky.edge_slots[edge];
            let vertex = (0..order).rfind(|&vertex| packed(vertex, 0) <= slot)?;
            tree.open[slot] = weights[edge].abs();
            tree.columns[vertex].push(slot - packed(vertex, 0));
        }
        let n = matrix.order() as f64;
        Some(Self {
            cube: Cube {
                matrix: matrix.clone(),
                free,
                inner: tail.inner.len(),
            },
            criterion: criterion.clone(),
            sides,
            threshold: (low + high) / 2.0,
            weights,
            delta: 4.0 * n * (n + 8.0) * f64::EPSILON + (high - low),
            cholesky,
            tree,
            searches: Pool::default(),
        })
    }

    /// The slots of (t + shift)·I − side·A, leaving out the `open` lowest signs of `class`.
    fn entries(&self, class: u128, open: usize, side: f64, shift: f64) -> Vec<f64> {
        let mut entries = vec![0.0; self.cholesky.slots()];
        let slots = &self.cholesky.edge_slots;
        slots
            .iter()
            .zip(&self.weights)
            .for_each(|(&slot, weight)| entries[slot] = -side * weight);
        for (bit, &edge) in self.cube.free.iter().enumerate() {
            entries[slots[edge]] *= if bit < open {
                0.0
            } else {
                1.0 - 2.0 * f64::from((class >> bit) as u8 & 1)
            };
        }
        self.cholesky
            .diagonal_slots
            .iter()
            .for_each(|&slot| entries[slot] += self.threshold + shift);
        entries
    }

    /// Whether the pivots of all but `kept` rows are positive on every side, with the bound moved by `shift`.
    fn factors(&self, class: u128, kept: usize, shift: f64) -> bool {
        let factors = |&side: &f64| {
            self.cholesky
                .has_positive_pivots(&mut self.entries(class, 0, side, shift), kept)
        };
        self.sides.iter().all(factors)
    }

    /// The slow road, for one class that the search left in doubt.
    fn holds(&self, class: u128) -> Result<bool, Spent> {
        let exactly = || {
            prove::holds(
                &self.cube.signed(class),
                &self.criterion,
                &mut Budget::unlimited(),
            )
        };
        Ok(self.factors(class, 0, self.delta)
            && (self.factors(class, 0, -self.delta) || exactly()?))
    }

    /// The root of the search below `class`, unless a pivot outside the tail is in doubt or negative.
    fn root(&self, class: u128) -> Option<Vec<f64>> {
        let (mut root, order) = (Vec::new(), self.tree.columns.len());
        for &side in self.sides {
            let head = |shift| {
                let mut entries = self.entries(class, self.cube.inner, side, shift);
                self.cholesky
                    .has_positive_pivots(&mut entries, order)
                    .then_some(entries)
            };
            let (lowered, raised) = (head(-self.delta)?, head(3.0 * self.delta)?);
            let trace: f64 = (0..order)
                .map(|v| raised[packed(v, v)] - lowered[packed(v, v)])
                .sum();
            root.push(Some(2.0 * trace.abs()).filter(|&margin| margin < 1.0)?);
            let triangles = [lowered, raised]
                .into_iter()
                .flat_map(|entries| entries.into_iter().take(packed(order, 0)));
            root.extend(triangles.take(node::size(order) - 1));
        }
        Some(root)
    }

    fn run_in<S: Simd>(&self, simd: S, starts: &[Start], search: &mut Search) -> Values {
        // For `psd` the weights are negated, so that the search's + is the matrix's −.
        let flip = if self
            .criterion
            .threshold()
            .is_some_and(|threshold| threshold.sides == Sides::Lower)
        {
            (1 << self.cube.inner) - 1
        } else {
            0
        };
        let (mut holding, mut undecided) = (0, 0);
        for start in starts {
            let class = start.signs << self.cube.inner;
            let (accepted, doubtful) = match self.root(class) {
                Some(root) => {
                    let found = search.run(simd, &root);
                    (found.accepted, found.doubtful)
                }
                None if self.factors(class, self.tree.columns.len(), self.delta) => {
                    (0, vec![(0, self.cube.inner)])
                }
                None => continue,
            };
            let classes = doubtful
                .into_iter()
                .flat_map(|(signs, open)| (0..1 << open).map(move |low| signs ^ low ^ flip));
            holding += start.weight * u128::from(accepted);
            for inner in classes {
                match self.holds(class | u128::from(inner)) {
                    Ok(holds) => holding += start.weight * u128::from(holds),
                    Err(Spent) => undecided += start.weight,
                }
            }
        }
        let mut values = verdicts(&self.cube, starts, holding + undecided);
        values.extend([(1.into(), holding), (2.into(), undecided)]);
        values
    }
}

impl Kernel for Spectra {
    fn cube(&self) -> &Cube {
        &self.cube
    }

    fn cost(&self) -> f64 {
        let root = cost::SCALAR_STEP
            * (self.cholesky.operations(self.tree.columns.len()) as usize
                + self.tree.columns.len().pow(3)) as f64;
        self.sides.len() as f64
            * (root + cost::power_of_two(self.cube.inner) * cost::SPECTRAL_CLASS)
    }

    fn run(&self, level: Level, starts: &[Start]) -> Values {
        let make = || Search::new(&self.tree, self.sides.len());
        self.searches.with(
            make,
            |search| dispatch!(level, simd => self.run_in(simd, starts, search)),
        )
    }
}

/// `t` and the entries times `direction`, scaled so that the largest entry of tI ± A is just below 1.
fn scaled(rounded: &Rounded, t: [f64; 2], direction: f64) -> Option<([f64; 2], Vec<f64>)> {
    let (matrix, reach) = (rounded.matrix, t[0].abs().max(t[1].abs()));
    let entry =
        |edge: usize| rounded.weights[edge].abs() + if matrix.is_loop(edge) { reach } else { 0.0 };
    let largest = 1.001 * (0..matrix.size()).map(entry).fold(reach, f64::max);
    let weights = rounded
        .weights
        .iter()
        .map(|weight| direction * weight / largest);
    largest
        .is_finite()
        .then(|| (t.map(|end| end / largest), weights.collect()))
}
