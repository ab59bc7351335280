//! The kernel for determinants, and for all that they decide.
//!
//! With s² = 1 the determinant is a multilinear polynomial in the inner signs. A [`Circuit`] gives its
//! coefficients for sixteen starts at once, and a [`Fold`] evaluates it everywhere. Where the bound
//! min(Hadamard, permanent) fits in a word, all arithmetic wraps and is exact. Beyond 63 bits the
//! same is done modulo odd primes, which no power of two in the entries can blind.

use std::collections::HashMap;
use std::ops::ControlFlow;

use fearless_simd::{Level, Simd};
use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive};

use super::circuit::{Circuit, Entry};
use super::expansion::Expansion;
use super::fold::{Fold, RADIX_BITS};
use super::order::{LineOrder, Order};
use super::zeros::Zeros;
use crate::algebra::field::{Field, PRIME_BITS, primes_for};
use crate::algebra::modular::combine;
use crate::budget::Budget;
use crate::classes::cost::{self, Rates, power_of_two};
use crate::classes::cube::{Cube, OuterSigning, SignChoices};
use crate::classes::function::{ClassFunction, Verdict};
use crate::classes::meter;
use crate::classes::scaling;
use crate::graph::{Adjacency, Forest, Matrix};
use crate::integer::ones;
use crate::kernels::dyadic::twos_in_determinant;
use crate::kernels::each::Each;
use crate::kernels::frequencies::Frequencies;
use crate::kernels::judge::Judge;
use crate::kernels::kernel::{Kernel, Pool, Values, Visit, Votes};
use crate::kernels::ranker::Ranker;
use crate::kernels::trial::Trial;
use crate::kernels::words::{LANES, Lanes, Word};
use crate::prove::Criterion;
use crate::prove::cost::hadamard_bits;
use crate::routes;
use crate::simd::dispatch;

const MAX_INNER: usize = 21;

/// Longer determinants are left to the ladder of proofs.
const MAX_BITS: f64 = 1e5;

pub struct DeterminantKernel {
    cube: Cube,
    function: ClassFunction,
    circuit: Circuit,
    fold: Fold,
    /// Whether the circuit gives det B for the half-size block of a bipartite matrix.
    halved: bool,
    arithmetic: Arithmetic,
    has_short_words: bool,
    trial: Trial,
    /// Decides invertibility.
    judge: Judge,
    ranker: Ranker,
    scratch32: Pool<Scratch<i32>>,
    scratch64: Pool<Scratch<i64>>,
}

enum Arithmetic {
    /// A bound on the values of the circuit. The numerator of each edge modulo 2^64, and a 1 for passing.
    Words(i64, Vec<i64>),
    /// Primes whose product exceeds twice any value of the circuit.
    Primes(Vec<u64>),
}

/// A thread's memory: the coefficients, the circuit's two layers, and the fold's children.
struct Scratch<T> {
    nodes: Vec<Lanes<T>>,
    work: [Vec<Lanes<T>>; 2],
    zeros: Zeros<T>,
}

/// Takes a choice of the inner signs, and its value for each start of a batch.
type Sight<'a, T> = &'a mut dyn FnMut(u32, &Lanes<T>);

impl DeterminantKernel {
    /// The price of a connected matrix with `rank` free signs, before its circuit is known.
    pub fn rates(matrix: &Matrix, function: &ClassFunction, rank: usize, trial: Trial) -> Rates {
        // A circuit has about 2^width states. In a sparse graph with odd cycles it has so many terms
        // that it outweighs the fold, the more so the larger the graph.
        let (n, sparse) = (matrix.order(), matrix.size() < 3 * matrix.order());
        let bipartite = Forest::new(matrix).bipartite;
        let (width, excess) = match (bipartite, sparse) {
            (true, true) => (n / 4, rank.saturating_sub(50) / 2),
            (true, false) => (n / 2, 0),
            (false, true) => (n.min(7 + n / 2), rank.saturating_sub(20)),
            (false, false) => (n, 0),
        };
        let primes = expected_primes(matrix, bipartite);
        let fold = cost::DETERMINANT_CLASS * libm::exp2(excess.min(30) as f64 / 3.0);
        let rounds = if primes > 0 {
            6.0 * rounds(function, trial, primes)
        } else {
            1.0
        };
        Rates {
            setup: cost::kernel_setup(matrix),
            start: rounds * 3.0 * cost::CIRCUIT_STEP * power_of_two(width.min(24)),
            class: rounds * fold + visit(function, trial, primes),
        }
    }

    /// For a connected matrix with a perfect 2-matching. `None` if the circuit is too large, for
    /// memory or beside the `stake`: the seconds that the classes would take without it.
    pub fn new(
        mut sign_choices: SignChoices,
        function: &ClassFunction,
        trial: Trial,
        stake: f64,
    ) -> Option<Self> {
        let matrix = sign_choices.matrix;
        let (adjacency, forest) = (Adjacency::new(matrix), Forest::new(matrix));
        let magnitude = |edge| {
            matrix
                .numerator(edge)
                .abs()
                .to_f64()
                .unwrap_or(f64::INFINITY)
        };
        let magnitudes: Vec<f64> = (0..matrix.size()).map(magnitude).chain([1.0]).collect();
        let residue = |edge| {
            let long = || Some((matrix.numerator(edge) & BigInt::from(u64::MAX)).to_u64()? as i64);
            matrix.small_numerator(edge).or_else(long)
        };
        let residues: Vec<i64> = (0..matrix.size())
            .map(residue)
            .chain([Some(1)])
            .collect::<Option<_>>()?;

        let choices = sign_choices.choices();
        let signs = choices + sign_choices.given.len();
        let planner = LineOrder::new(&sign_choices, &adjacency, &forest, signs);
        let rows = planner.rows().into_iter();
        let hadamard = hadamard_bits(
            matrix,
            rows.map(|v| adjacency.arcs(v).map(|(_, edge)| edge)),
        );
        let visit = visit(function, trial, expected_primes(matrix, forest.bipartite));
        let most =
            choices
                .min(sign_choices.max_inner)
                .min(max_inner(visit, signs, forest.bipartite));
        let budget = &mut Budget(cost::steps(0.01 + stake / 2.0));
        let mut attempt = None;
        for inner in (0..=most / RADIX_BITS)
            .rev()
            .map(|passes| passes * RADIX_BITS)
        {
            let Order { free, lines } = planner.order(inner);
            let expansion = Expansion::new(matrix, &adjacency, &lines, budget)?;
            // The permanent takes fewer than 2^26 roundings of positive terms, so is within 2^-26.
            let bound = (expansion.permanent(&magnitudes) * (1.0 + 1e-6)).min(libm::exp2(hadamard));
            let fixed = |&residue| Entry {
                residue,
                variable: 0,
                is_outer: false,
            };
            let mut entries: Vec<Entry> = residues.iter().map(fixed).collect();
            for (&edge, bit) in free[..inner].iter().rev().zip(0..) {
                entries[edge].variable = 1 << bit;
            }
            free[inner..]
                .iter()
                .for_each(|&edge| entries[edge].is_outer = true);
            let is_modular = routes::PRIMES.is_taken(bound >= 9e18) || bound >= 9e18;
            if inner > 0 && inner + RADIX_BITS > most && routes::SMALLER_CIRCUIT.is_taken(false) {
                continue;
            }
            let build =
                |budget: &mut Budget| Circuit::new(expansion, &entries, inner, is_modular, budget);
            if let Some(circuit) = budget.lend(budget.0 / 2, build) {
                attempt = Some((inner, free, circuit, bound, is_modular));
                break;
            }
        }
        let (inner, mut free, circuit, bound, is_modular) = attempt?;
        // The fold substitutes from bit 0 upwards, so the innermost sign is the highest inner bit.
        free[..inner].reverse();
        let is_long = bound > i32::MAX.into();
        let has_short_words = !(routes::LONG_WORDS.is_taken(is_long) || is_long);
        let arithmetic = if !is_modular {
            Arithmetic::Words(bound as i64, residues)
        } else {
            let bits =
                Some(hadamard.min(libm::log2(bound.max(1.0)))).filter(|&bits| bits < MAX_BITS)?;
            let needed = (bits as u64 + 3).div_ceil(PRIME_BITS);
            Arithmetic::Primes(primes_for(matrix).take(needed as usize).collect())
        };
        Some(Self {
            fold: Fold::new(&circuit.monomials, inner),
            circuit,
            halved: forest.bipartite,
            arithmetic,
            has_short_words,
            cube: Cube {
                matrix: matrix.clone(),
                free,
                inner,
            },
            function: function.clone(),
            trial,
            judge: Judge::new(&Criterion::Invertible, sign_choices.diagonal),
            ranker: Ranker::default(),
            scratch32: Pool::default(),
            scratch64: Pool::default(),
        })
    }

    fn with_scratch<T: Word, R>(
        &self,
        pool: &Pool<Scratch<T>>,
        work: impl FnOnce(&mut Scratch<T>) -> R,
    ) -> R {
        let make = || Scratch {
            nodes: Vec::new(),
            work: Default::default(),
            zeros: Zeros::new(&self.fold),
        };
        pool.with(make, work)
    }

    /// Modelled seconds to evaluate the circuit and the fold once, for a batch.
    fn round_cost(&self) -> f64 {
        let step = match self.arithmetic {
            Arithmetic::Words(..) => cost::CIRCUIT_STEP,
            Arithmetic::Primes(_) => cost::MODULAR_CIRCUIT_STEP,
        };
        step * self.circuit.steps() as f64 + cost::BUTTERFLY * self.fold.butterflies() as f64
    }

    /// Each entry and then its negative, with the outer signs of one start in each lane.
    fn factors<T: Copy>(
        &self,
        batch: &[OuterSigning],
        pairs: impl Iterator<Item = [T; 2]>,
    ) -> Vec<[T; LANES]> {
        let mut factors: Vec<[[T; LANES]; 2]> =
            pairs.map(|pair| pair.map(|x| [x; LANES])).collect();
        for (bit, &edge) in self.cube.free[self.cube.inner..].iter().enumerate() {
            let [plus, minus] = &mut factors[edge];
            for (lane, _) in batch
                .iter()
                .enumerate()
                .filter(|(_, start)| start.signs >> bit & 1 == 1)
            {
                std::mem::swap(&mut plus[lane], &mut minus[lane]);
            }
        }
        factors.into_flattened()
    }

    /// Leaves in `scratch.nodes` the polynomials of up to sixteen starts, ending in a zero.
    fn expand<S: Simd, T: Word>(
        &self,
        simd: S,
        batch: &[OuterSigning],
        residues: &[i64],
        scratch: &mut Scratch<T>,
    ) {
        meter::record(|| self.round_cost());
        let pairs = residues
            .iter()
            .map(|&x| [x, x.wrapping_neg()].map(T::truncated));
        let factors = Vec::from_iter(self.factors(batch, pairs).into_iter().map(Lanes));
        self.circuit
            .evaluate(simd, &factors, &mut scratch.work, &mut scratch.nodes);
    }

    /// The number of singular classes below each start of a batch: the hot loop of most counts.
    fn count_zeros<T: Word>(
        &self,
        level: Level,
        batch: &[OuterSigning],
        (bound, residues): (i64, &[i64]),
        pool: &Pool<Scratch<T>>,
    ) -> [u32; LANES] {
        self.with_scratch(pool, |scratch| {
            dispatch!(level, simd => {
                self.expand(simd, batch, residues, scratch);
                let polynomial = &mut scratch.nodes[..=self.circuit.monomials.len()];
                scratch.zeros.count(simd, &self.fold, polynomial, bound)
            })
        })
    }

    /// Shows each value of the circuit, for words that hold it.
    fn values<T: Word>(
        &self,
        level: Level,
        batch: &[OuterSigning],
        residues: &[i64],
        pool: &Pool<Scratch<T>>,
        see: Sight<T>,
    ) {
        meter::record(|| cost::RESIDUE_CLASS * (LANES << self.cube.inner) as f64);
        self.with_scratch(pool, |scratch| {
            dispatch!(level, simd => {
                self.expand(simd, batch, residues, scratch);
                self.fold.for_each_value(simd, &scratch.nodes, &mut scratch.zeros.wide, see)
            })
        })
    }

    /// Shows, for each value of the circuit, an integer congruent to it modulo the prime, times
    /// `scale` modulo 2^64. The integer is at most the prime times the number of monomials.
    fn values_modulo(
        &self,
        level: Level,
        batch: &[OuterSigning],
        (prime, scale): (u64, i64),
        see: Sight<i64>,
    ) {
        meter::record(|| {
            self.round_cost() + cost::RESIDUE_CLASS * (LANES << self.cube.inner) as f64
        });
        let field = Field::new(prime as f64);
        let weights = field.weights(&self.cube.matrix).into_iter().chain([1.0]);
        let factors = self.factors(batch, weights.map(|x| [x, -x]));
        self.with_scratch(&self.scratch64, |scratch| {
            dispatch!(level, simd => {
                self.circuit.evaluate_modulo(simd, (field, scale), &factors, &mut scratch.nodes);
                self.fold.for_each_value(simd, &scratch.nodes, &mut scratch.zeros.wide, see)
            })
        })
    }

    fn class(&self, start: &OuterSigning, inner: usize) -> u128 {
        start.signs << self.cube.inner | inner as u128
    }

    /// For each choice of the inner signs, a mask of the starts below which it is singular. Unless
    /// that must be `exact`, some invertible classes may be among them.
    fn singular(&self, level: Level, batch: &[OuterSigning], exact: bool) -> Vec<u16> {
        let mut masks = vec![u16::MAX >> (LANES - batch.len()); 1 << self.cube.inner];
        let primes = match &self.arithmetic {
            Arithmetic::Primes(primes) => primes,
            Arithmetic::Words(_, residues) => {
                if self.has_short_words {
                    self.values(
                        level,
                        batch,
                        residues,
                        &self.scratch32,
                        &mut keep_within(&mut masks, 0),
                    );
                } else {
                    self.values(
                        level,
                        batch,
                        residues,
                        &self.scratch64,
                        &mut keep_within(&mut masks, 0),
                    );
                }
                return masks;
            }
        };
        let round = self.round_cost() + cost::RESIDUE_CLASS * (LANES << self.cube.inner) as f64;
        let all_singular = Trial {
            share: 1.0,
            ..self.trial
        };
        let one_by_one = Each::rate(
            &self.cube.matrix,
            &ClassFunction::Meets(Criterion::Invertible),
            all_singular,
        );
        for (&prime, left) in primes.iter().zip((0..primes.len()).rev()) {
            // Times the prime's inverse modulo 2^64, its small multiples and nothing else become small.
            let reach = self.circuit.monomials.len() as i64;
            self.values_modulo(
                level,
                batch,
                (prime, word_inverse(prime)),
                &mut keep_within(&mut masks, reach),
            );
            let suspects: u64 = masks.iter().map(|mask| u64::from(mask.count_ones())).sum();
            if !exact || suspects == 0 {
                break;
            } else if routes::FEW_SUSPECTS
                .is_taken(suspects as f64 * one_by_one < left as f64 * round)
            {
                let places = Vec::from_iter(places(&masks));
                let classes = Vec::from_iter(
                    places
                        .iter()
                        .map(|&(inner, lane)| self.class(&batch[lane], inner)),
                );
                for (&(inner, lane), verdict) in places
                    .iter()
                    .zip(self.judge.classes(level, &self.cube, &classes))
                {
                    assert!(
                        verdict != Verdict::Undecided,
                        "with so few cycles, elimination fits in memory"
                    );
                    masks[inner] ^= u16::from(verdict == Verdict::Holds) << lane;
                }
                break;
            }
        }
        masks
    }

    fn verdicts(&self, level: Level, starts: &[OuterSigning], wants_singular: bool) -> Values {
        let mut votes = Votes::default();
        for batch in starts.chunks(LANES) {
            let zeros = match &self.arithmetic {
                Arithmetic::Words(bound, residues) if self.has_short_words => {
                    self.count_zeros(level, batch, (*bound, residues), &self.scratch32)
                }
                Arithmetic::Words(bound, residues) => {
                    self.count_zeros(level, batch, (*bound, residues), &self.scratch64)
                }
                Arithmetic::Primes(_) => {
                    let mut zeros = [0; LANES];
                    places(&self.singular(level, batch, true))
                        .for_each(|(_, lane)| zeros[lane] += 1);
                    zeros
                }
            };
            for (start, zeros) in batch.iter().zip(zeros) {
                let holding = if wants_singular {
                    zeros
                } else {
                    (1 << self.cube.inner) - zeros
                };
                votes.add(Verdict::Holds, start.weight * u128::from(holding));
            }
        }
        votes.values(&self.cube, starts)
    }

    /// A residue that is not zero proves full rank. One sign changes the rank of the half-size block
    /// by at most 1, so a singular class beside an invertible one needs no more either. The other
    /// classes are ranked one by one.
    fn ranks(&self, level: Level, starts: &[OuterSigning]) -> Values {
        let (mut values, mut nearly) = (Values::new(), 0);
        let is_exact = matches!(self.arithmetic, Arithmetic::Words(..));
        let mut full = starts.iter().map(|start| start.weight).sum::<u128>() << self.cube.inner;
        for batch in starts.chunks(LANES) {
            let masks = self.singular(level, batch, false);
            let mut others = Vec::new();
            for (inner, lane) in places(&masks) {
                let is_invertible = |bit: usize| masks[inner ^ 1 << bit] >> lane & 1 == 0;
                let (signs, weight) = (self.class(&batch[lane], inner), batch[lane].weight);
                if is_exact && self.halved && (0..self.cube.inner).any(is_invertible) {
                    nearly += weight;
                } else {
                    others.push(OuterSigning { signs, weight });
                }
                full -= weight;
            }
            self.ranker.add(level, &self.cube, &others, &mut values);
        }
        let order = self.cube.matrix.order();
        *values.entry(order.into()).or_default() += full;
        *values.entry(order.saturating_sub(2).into()).or_default() += nearly;
        values
    }

    /// The values of the circuit with their classes, for words that hold them.
    fn short_histogram<T: Word>(
        &self,
        level: Level,
        starts: &[OuterSigning],
        (bound, residues): (i64, &[i64]),
        pool: &Pool<Scratch<T>>,
    ) -> Vec<(BigInt, u128)> {
        let twos = twos_in_determinant(&self.cube.matrix) >> u32::from(self.halved);
        let mut frequencies = Frequencies::new(bound, twos);
        for batch in starts.chunks(LANES) {
            self.values(level, batch, residues, pool, &mut |_, values| {
                frequencies.add(batch, &values.0)
            });
        }
        frequencies.rows()
    }

    /// The same for a batch, from residues. Classes that have agreed so far share one long number.
    fn long_histogram(
        &self,
        level: Level,
        batch: &[OuterSigning],
        primes: &[u64],
    ) -> Vec<(BigInt, u128)> {
        let mut places = vec![[0u32; LANES]; 1 << self.cube.inner];
        let (mut numbers, mut modulus) = (vec![BigInt::ZERO], BigInt::one());
        for &prime in primes {
            meter::record(|| cost::LONG_HISTOGRAM_CLASS * (batch.len() << self.cube.inner) as f64);
            let (mut longer, mut known) = (Vec::new(), HashMap::new());
            self.values_modulo(level, batch, (prime, 1), &mut |inner, values| {
                for (place, value) in places[inner as usize]
                    .iter_mut()
                    .zip(&values.0[..batch.len()])
                {
                    let residue = value.rem_euclid(prime as i64) as u64;
                    *place = *known
                        .entry(u64::from(*place) << 32 | residue)
                        .or_insert_with(|| {
                            let mut number = numbers[*place as usize].clone();
                            combine(&mut number, &modulus, residue, prime);
                            longer.push(number);
                            longer.len() as u32 - 1
                        });
                }
            });
            (numbers, modulus) = (longer, modulus * prime);
        }
        let mut classes = vec![0; numbers.len()];
        for (start, &place) in places.iter().flat_map(|places| batch.iter().zip(places)) {
            classes[place as usize] += start.weight;
        }
        numbers.into_iter().zip(classes).collect()
    }

    fn histogram(&self, level: Level, starts: &[OuterSigning]) -> Values {
        let found = match &self.arithmetic {
            Arithmetic::Words(bound, residues) if self.has_short_words => {
                self.short_histogram(level, starts, (*bound, residues), &self.scratch32)
            }
            Arithmetic::Words(bound, residues) => {
                self.short_histogram(level, starts, (*bound, residues), &self.scratch64)
            }
            Arithmetic::Primes(primes) => starts
                .chunks(LANES)
                .flat_map(|batch| self.long_histogram(level, batch, primes))
                .collect(),
        };
        let sign = if self.cube.matrix.order() % 4 == 2 {
            -1
        } else {
            1
        };
        let mut values = Values::new();
        for (value, classes) in found {
            let determinant = if self.halved {
                value.pow(2) * sign
            } else {
                value
            };
            *values.entry(determinant).or_default() += classes;
        }
        values
    }
}

impl Kernel for DeterminantKernel {
    fn cube(&self) -> &Cube {
        &self.cube
    }

    fn cost(&self) -> f64 {
        let primes = match &self.arithmetic {
            Arithmetic::Words(..) => 0,
            Arithmetic::Primes(primes) => primes.len(),
        };
        rounds(&self.function, self.trial, primes) * self.round_cost() / LANES as f64
            + power_of_two(self.cube.inner) * visit(&self.function, self.trial, primes)
    }

    fn batch(&self) -> u64 {
        LANES as u64
    }

    fn tally(&self, level: Level, starts: &[OuterSigning]) -> Values {
        match &self.function {
            ClassFunction::Meets(criterion) => {
                self.verdicts(level, starts, *criterion == Criterion::Singular)
            }
            ClassFunction::Determinant => self.histogram(level, starts),
            ClassFunction::Rank => self.ranks(level, starts),
            _ => unreachable!("determinants do not tell eigenvalues"),
        }
    }

    fn select(&self, level: Level, starts: &[OuterSigning], visit: Visit) -> ControlFlow<()> {
        let wanted = u16::from(self.function == ClassFunction::Meets(Criterion::Singular));
        for (batch, first) in starts.chunks(LANES).zip((0..).step_by(LANES)) {
            let masks = self.singular(level, batch, true);
            for lane in 0..batch.len() {
                for (_, inner) in masks
                    .iter()
                    .zip(0..)
                    .filter(|(mask, _)| *mask >> lane & 1 == wanted)
                {
                    visit(first + lane, inner, Verdict::Holds)?;
                }
            }
        }
        ControlFlow::Continue(())
    }
}

/// Clears the bit of each lane whose value exceeds `reach` in magnitude.
fn keep_within<T: Word>(masks: &mut [u16], reach: i64) -> impl FnMut(u32, &Lanes<T>) + '_ {
    move |inner, values| {
        let is_within =
            |value: T| Into::<i64>::into(value).wrapping_add(reach) as u64 <= 2 * reach as u64;
        let lanes = values.0.iter().rev();
        masks[inner as usize] &=
            lanes.fold(0, |mask, &value| mask << 1 | u16::from(is_within(value)));
    }
}

/// The inner signs and the lane of each bit of the masks.
fn places(masks: &[u16]) -> impl Iterator<Item = (usize, usize)> + '_ {
    let masks = masks.iter().enumerate();
    masks.flat_map(|(inner, &mask)| ones(mask).map(move |lane| (inner, lane)))
}

/// The inverse of an odd number modulo 2^64. It is its own modulo 8, and each step doubles the bits.
fn word_inverse(odd: u64) -> i64 {
    let step = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(x)));
    (0..5).fold(odd, step) as i64
}

/// About how many primes the determinants need, or zero if they fit in a word.
fn expected_primes(matrix: &Matrix, halved: bool) -> usize {
    if matrix.is_graph() {
        return 0;
    }
    let bits = scaling::bits(matrix) / if halved { 2.0 } else { 1.0 };
    if bits < 63.0 {
        0
    } else {
        1 + bits as usize / PRIME_BITS as usize
    }
}

/// How often a batch is evaluated. One prime suffices where no class is singular.
fn rounds(function: &ClassFunction, trial: Trial, primes: usize) -> f64 {
    match function {
        ClassFunction::Meets(_) if trial.share > 0.0 => primes.max(1) as f64,
        ClassFunction::Determinant => primes.max(1) as f64,
        _ => 1.0,
    }
}

/// What is spent on each class after the folds.
fn visit(function: &ClassFunction, trial: Trial, primes: usize) -> f64 {
    match (function, primes) {
        (ClassFunction::Meets(_), 0) => cost::DETERMINANT_CLASS / 4.0,
        (ClassFunction::Meets(_), _) => cost::RESIDUE_CLASS * rounds(function, trial, primes),
        (ClassFunction::Determinant, 0) => cost::HISTOGRAM_CLASS,
        (ClassFunction::Determinant, _) => cost::LONG_HISTOGRAM_CLASS * primes as f64,
        // A small trial may miss a share that still outweighs the fold.
        _ => cost::RESIDUE_CLASS + trial.share.max(0.02) * trial.seconds,
    }
}

/// Leaves enough batches to share the cost of building the circuit, and keeps each one a short unit.
fn max_inner(visit: f64, signs: usize, halved: bool) -> usize {
    let batch = |inner: usize| visit * (LANES << inner) as f64;
    if routes::DEEP_FOLD.is_taken(false) {
        return MAX_INNER;
    }
    // The circuit for det B is small, so more batches cost it little.
    let outer = if halved {
        2 * signs / 5
    } else {
        3 + 2 * signs / 9
    };
    let most = MAX_INNER.min(signs.saturating_sub(outer));
    (0..=most).rfind(|&inner| batch(inner) < 0.1).unwrap_or(0)
}
