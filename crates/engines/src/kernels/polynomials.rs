//! The kernel for spectra, and for the inertias that follow from them by Descartes' rule.
//!
//! It has no inner signs. But the lowest bits of a class are the signs at the last vertices, so that
//! consecutive starts share all other steps of Berkowitz's recurrence.

use fearless_simd::Level;

use super::kernel::{Kernel, Values};
use crate::algebra::berkowitz::{Berkowitz, WIDTH, Words};
use crate::classes::cost::{self, Rates};
use crate::classes::cube::{Cube, OuterSigning, SignChoices};
use crate::classes::function::ClassFunction;
use crate::classes::{code, meter};
use crate::graph::Matrix;
use crate::integer::ones;
use crate::routes;

pub struct PolynomialKernel {
    cube: Cube,
    berkowitz: Berkowitz,
    function: ClassFunction,
    seconds: f64,
}

impl PolynomialKernel {
    /// `None` if the coefficients may not fit in a word.
    pub fn rates(matrix: &Matrix, function: &ClassFunction) -> Option<Rates> {
        let berkowitz = Berkowitz::new(matrix)?;
        let slowdown = if berkowitz.is_short { 1.0 } else { 5.0 };
        let last = slowdown * cost::DYADIC_PRODUCT * berkowitz.last_products() as f64;
        let visit = match function {
            ClassFunction::Inertia => cost::SCALAR_STEP * matrix.order() as f64,
            _ => cost::LONG_VALUE,
        };
        Some(Rates {
            setup: cost::kernel_setup(matrix),
            start: last * matrix.order() as f64 / 3.0,
            class: 2.0 * last + visit,
        })
    }

    pub fn new(mut sign_choices: SignChoices, function: &ClassFunction) -> Option<Self> {
        let (matrix, mut span) = (sign_choices.matrix, sign_choices.quotient.clone());
        let (rates, open) = (Self::rates(matrix, function)?, sign_choices.choices());
        let mut edges = Vec::from_iter((0..matrix.size()).rev());
        crate::integer::sort_by_number(&mut edges, &|&edge| matrix.order() - matrix.edge(edge).1);
        edges.retain(|&edge| span.insert(sign_choices.vectors[edge]));
        let mut berkowitz = Berkowitz::new(matrix)?;
        berkowitz.is_short &= !routes::LONG_WORDS.is_taken(!berkowitz.is_short);
        Some(Self {
            cube: Cube {
                inner: 0,
                ..sign_choices.cube(&edges)
            },
            berkowitz,
            function: function.clone(),
            seconds: rates.class + rates.start / cost::power_of_two(open),
        })
    }
}

impl Kernel for PolynomialKernel {
    fn cube(&self) -> &Cube {
        &self.cube
    }

    fn cost(&self) -> f64 {
        self.seconds
    }

    /// Few long tallies are merged sooner than many short ones.
    fn batch(&self) -> u64 {
        if routes::SHORT_UNITS.is_chosen(false) {
            4
        } else {
            1 << 15
        }
    }

    fn tally(&self, level: Level, starts: &[OuterSigning]) -> Values {
        meter::record(|| self.cost() * starts.len() as f64);
        // Each lane goes through a stretch of its own.
        let (batches, mut held) = (starts.len().div_ceil(WIDTH), [0; WIDTH]);
        let lanes = |batch| starts.iter().skip(batch).step_by(batches).enumerate();
        let load = &mut |batch, numerators: &mut [Words]| {
            for (lane, start) in lanes(batch) {
                let changes = std::mem::replace(&mut held[lane], start.signs) ^ start.signs;
                ones(changes).for_each(|bit| numerators[self.cube.free[bit]][lane] *= -1);
            }
        };
        let (n, mut words, mut weights) = (self.cube.matrix.order(), Vec::new(), Vec::new());
        let mut inertias = vec![0; (n + 1) * (n + 1)];
        self.berkowitz
            .each(level, batches, load, &mut |batch, polynomials| {
                for (lane, start) in lanes(batch) {
                    let coefficients = polynomials.iter().map(|own| own[lane]);
                    if self.function == ClassFunction::Inertia {
                        let [positive, negative] = roots(coefficients);
                        inertias[positive * (n + 1) + negative] += start.weight;
                    } else {
                        words.reserve_exact(((n + 1) * starts.len()) - words.len());
                        words.extend(coefficients);
                        weights.push(start.weight);
                    }
                }
            });
        if let ClassFunction::Spectrum(width) = self.function {
            let polynomial = |at: usize| &words[at * (n + 1)..][..=n];
            let order = sorted(&words, n + 1);
            let equals = order.chunk_by(|a, b| a.0 == b.0 && polynomial(a.1) == polynomial(b.1));
            let row = |own: &[(u64, usize)]| {
                let weight = own.iter().map(|&(_, at)| weights[at]).sum();
                (code::of_words(polynomial(own[0].1), width), weight)
            };
            return equals.map(row).collect();
        }
        let seen = inertias.into_iter().enumerate().filter(|own| own.1 > 0);
        seen.map(|(at, own)| (code::of_inertia(at / (n + 1), at % (n + 1)), own))
            .collect()
    }
}

/// The numbers of the rows of a table, in lexicographic order. Each comes after a key that packs as
/// many of its first columns as fit, so that few comparisons have to look at the table.
fn sorted(table: &[i64], length: usize) -> Vec<(u64, usize)> {
    let (rows, mut ranges) = (
        table.chunks_exact(length),
        vec![(i64::MAX, i64::MIN); length],
    );
    for row in rows.clone() {
        (ranges.iter_mut().zip(row)).for_each(|(own, &x)| *own = (own.0.min(x), own.1.max(x)));
    }
    let mut room = u64::BITS - 1;
    let packed = Vec::from_iter(ranges.into_iter().map_while(|(low, high)| {
        let bits = u64::BITS - high.abs_diff(low).leading_zeros();
        room = room.checked_sub(bits)?;
        Some((low, bits))
    }));
    let key = |row: &[i64]| {
        (row.iter().zip(&packed)).fold(0, |key, (x, own)| key << own.1 | x.abs_diff(own.0))
    };
    let mut order = Vec::from_iter(rows.map(key).zip(0..));
    let row = |at: usize| &table[at * length..][..length];
    order.sort_unstable_by(|a: &(u64, _), b| a.0.cmp(&b.0).then_with(|| row(a.1).cmp(row(b.1))));
    order
}

/// The numbers of positive and of negative roots of a monic polynomial whose roots are all real.
fn roots(coefficients: impl Iterator<Item = i64>) -> [usize; 2] {
    let (mut last, mut changes, mut rank) = (1, 0, 0);
    for (place, coefficient) in coefficients.enumerate() {
        changes += usize::from(coefficient != 0 && coefficient ^ last < 0);
        (last, rank) = if coefficient == 0 {
            (last, rank)
        } else {
            (coefficient, place)
        };
    }
    [changes, rank - changes]
}
