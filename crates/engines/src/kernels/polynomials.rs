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
            1 << 14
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
        let (n, mut found) = (self.cube.matrix.order(), Vec::new());
        let mut inertias = vec![0; (n + 1) * (n + 1)];
        self.berkowitz
            .each(level, batches, load, &mut |batch, polynomials| {
                for (lane, start) in lanes(batch) {
                    let coefficients = polynomials.iter().map(|own| own[lane]);
                    if let ClassFunction::Spectrum(width) = self.function {
                        found.push((code::of_words(coefficients, width), start.weight));
                    } else {
                        let [positive, negative] = roots(coefficients);
                        inertias[positive * (n + 1) + negative] += start.weight;
                    }
                }
            });
        let seen = inertias.into_iter().enumerate().filter(|own| own.1 > 0);
        found.extend(seen.map(|(at, own)| (code::of_inertia(at / (n + 1), at % (n + 1)), own)));
        found.sort_unstable();
        found.dedup_by(|later, earlier| {
            later.0 == earlier.0 && {
                earlier.1 += later.1;
                true
            }
        });
        found.into_iter().collect()
    }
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
