//! The spectra of small integer matrices, with no long number.
//!
//! Whole roots are divided out. If each other guess has digits of its own, and the polynomial changes
//! sign within the numbers that round to them, then these are all its roots.

use fearless_simd::Level;
use num_bigint::BigInt;

use super::eigenvalue::{Eigenvalue, LEAST, Spectrum};
use crate::algebra::bareiss::Inertia;
use crate::algebra::berkowitz::{Berkowitz, WIDTH, Words};
use crate::algebra::tridiagonal;
use crate::graph::Matrix;

/// For signings of the matrix of `berkowitz`. `None` where the guesses are not proved.
pub fn spectra(level: Level, berkowitz: &Berkowitz, signed: &[Matrix]) -> Vec<Option<Spectrum>> {
    let (mut found, mut polynomial, mut guesses) = (Vec::new(), Vec::new(), Vec::new());
    let numerators = |batch: usize, edge: usize| -> Words {
        let own = |lane: usize| &signed[(WIDTH * batch + lane).min(signed.len() - 1)];
        std::array::from_fn(|lane| own(lane).small_numerator(edge).expect("it is short"))
    };
    let load = &mut |batch, words: &mut [Words]| {
        (words.iter_mut().zip(0..)).for_each(|(own, edge)| *own = numerators(batch, edge));
    };
    berkowitz.each(
        level,
        signed.len().div_ceil(WIDTH),
        load,
        &mut |batch, coefficients| {
            let entry = |(edge, ends)| (ends, numerators(batch, edge).map(|word| word as f64));
            let entries = Vec::from_iter(signed[0].edges().enumerate().map(entry));
            let roots = tridiagonal::eigenvalues(level, signed[0].order(), &entries);
            for lane in 0..WIDTH.min(signed.len() - WIDTH * batch) {
                polynomial.clear();
                polynomial.extend(coefficients.iter().map(|own| own[lane]));
                guesses.clear();
                guesses.extend(roots.iter().map(|own| own[lane]));
                found.push(proved(&mut polynomial, &mut guesses));
            }
        },
    );
    found
}

/// From a monic polynomial and a guess for each root.
fn proved(polynomial: &mut Vec<i64>, guesses: &mut [f64]) -> Option<Spectrum> {
    let charpoly = polynomial.iter().map(|&c| BigInt::from(c).into()).collect();
    guesses.sort_unstable_by(|a, b| b.total_cmp(a));
    let (mut eigenvalues, mut inertia) = (Vec::with_capacity(guesses.len()), Inertia::default());
    let mut scaled = Scaled::default();
    let mut last = None;
    for &guess in &*guesses {
        let whole = (guess + 0.5f64.copysign(guess)) as i64;
        // So near a whole number, a guess rounds to it, and the roots keep the order of the guesses.
        let is_near = (guess - whole as f64).abs() < 1e-11 * guess.abs().max(1.0);
        let is_whole = is_near && divide(polynomial, whole).is_some();
        let own = match is_whole {
            true => Eigenvalue::of_integer(whole)?,
            false => scaled.root_near(polynomial, guess)?,
        };
        if !is_whole && last.replace(own) == Some(own) {
            return None;
        }
        *match own.digits {
            0 => &mut inertia.zero,
            1.. => &mut inertia.positive,
            _ => &mut inertia.negative,
        } += 1;
        eigenvalues.push(own);
    }
    Some(Spectrum {
        charpoly,
        eigenvalues,
        inertia,
    })
}

/// Divides by x − `root`, if that leaves no remainder and overflows nowhere.
fn divide(polynomial: &mut Vec<i64>, root: i64) -> Option<()> {
    let step = |sum: i64, &c: &i64| sum.checked_mul(root)?.checked_add(c);
    polynomial
        .iter()
        .try_fold(0, step)
        .filter(|&rest| rest == 0)?;
    polynomial.pop();
    (1..polynomial.len()).for_each(|at| polynomial[at] += root * polynomial[at - 1]);
    Some(())
}

/// A multiple of p(2^`twos`·y), with its coefficients rounded down and their magnitudes' sum below 2^126.
#[derive(Default)]
struct Scaled {
    twos: u32,
    terms: Vec<i128>,
}

impl Scaled {
    /// The digits of `guess`, if a root has them that is not whole.
    fn root_near(&mut self, polynomial: &[i64], guess: f64) -> Option<Eigenvalue> {
        let (mut places, mut unit) = (1, 10.0);
        // Powers of ten are doubles up to the 22nd.
        while guess.abs() * unit < LEAST as f64 && places < 16 {
            (places, unit) = (places + 1, 10.0 * unit);
        }
        let digits = (guess.abs() * unit + 0.5) as i64;
        // The interval of a power of ten is shorter, and one around a whole number may hold that too.
        if digits <= LEAST || digits >= 10 * LEAST || digits % unit as i64 == 0 {
            return None;
        }
        let [low, high] = [-0.5, 0.5].map(|half| (digits as f64 + half) / unit);
        let twos = 64 - (high as u64).leading_zeros();
        if (twos, polynomial.len()) != (self.twos, self.terms.len()) {
            self.rescale(polynomial, twos);
        }
        // Each end moves inwards by more than its two roundings.
        let (one, margin) = ((1u64 << (63 - twos)) as f64, 2.0 * f64::EPSILON);
        let ends = [
            (low * (1.0 + margin) * one) as i64 + 1,
            (high * (1.0 - margin) * one) as i64,
        ];
        let sign = if guess < 0.0 { -1 } else { 1 };
        self.changes_sign(ends.map(|end| sign * end))
            .then_some(Eigenvalue {
                digits: sign * digits,
                exponent: -places,
            })
    }

    fn rescale(&mut self, polynomial: &[i64], twos: u32) {
        let step = 1.0 / (1u64 << twos) as f64;
        let sum = (polynomial.iter().rev()).fold(0.0, |sum, &c| sum * step + (c as f64).abs());
        let first = 125 - libm::frexp(sum).1;
        let term = |(&c, k): (&i64, i32)| match first - twos as i32 * k {
            shift @ 0.. => i128::from(c) << shift,
            shift => i128::from(c) >> (-shift).min(127),
        };
        self.twos = twos;
        self.terms.clear();
        self.terms.extend(polynomial.iter().zip(0..).map(term));
    }

    /// Between two values of y·2^63. As |y| < 1, each step of Horner's rule adds an error below 2.
    fn changes_sign(&self, ends: [i64; 2]) -> bool {
        let times = |sum: i128, y: i64| {
            let (upper, lower, y) = (i128::from((sum >> 64) as i64), sum as u64, i128::from(y));
            2 * upper * y + ((i128::from(lower) * y) >> 63)
        };
        let step =
            |[a, b]: [i128; 2], term: &i128| [times(a, ends[0]) + term, times(b, ends[1]) + term];
        let ([a, b], error) = (
            self.terms.iter().fold([0; 2], step),
            2 * self.terms.len() as i128,
        );
        a.min(b) < -error && a.max(b) > error
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::algebra::spectrum::exact;
    use crate::simd::test_levels;
    use crate::testing::{any_matrix, cases, graph, weighted};

    #[test]
    fn most_spectra_are_proved_in_words_and_all_those_are_right() {
        let (mut tried, mut quick) = (0, 0);
        cases("spectra in words", 60, |rng| {
            let matrix = match rng.random_range(0..20) {
                0 => graph(rng, 30, 50),
                _ => any_matrix(rng, 10, 20),
            };
            let largest = [1, 1, 3, 1000][rng.random_range(0..4)];
            let matrix = weighted(rng, &matrix, largest, 1);
            let Some(berkowitz) = Berkowitz::new(&matrix) else {
                return;
            };
            let signs = |_| matrix.signed(&Vec::from_iter(matrix.edges().map(|_| rng.random())));
            let signed = Vec::from_iter((0..10).map(signs));
            let expected = Vec::from_iter(signed.iter().map(exact::spectrum));
            for level in test_levels() {
                for (found, own) in spectra(level, &berkowitz, &signed).iter().zip(&expected) {
                    assert!(
                        found.as_ref().is_none_or(|found| found == own),
                        "{matrix:?}"
                    );
                    (tried, quick) = (tried + 1, quick + u32::from(found.is_some()));
                }
            }
        });
        assert!(10 * quick > 8 * tried, "{quick} of {tried}");
    }

    #[test]
    fn a_wrong_guess_proves_nothing() {
        let root = 2f64.sqrt();
        let attempt = |polynomial: &[i64], mut guesses: Vec<f64>| {
            proved(&mut polynomial.to_vec(), &mut guesses).is_some()
        };
        assert!(attempt(&[1, -1, -2, 2], vec![1.0, root, -root]));
        for guesses in [
            [1.0, root + 2e-10, -root],
            [1.0, root, -root + 1e-9],
            [1.0, root, root],
            [1.0, 1.0, root],
            [2.0, root, -root],
            [1.0, root, f64::NAN],
        ] {
            assert!(!attempt(&[1, -1, -2, 2], guesses.into()), "{guesses:?}");
        }
        // A root that is near 2 must not be counted again as the whole one.
        assert!(!attempt(&[1, -7, 10], vec![2.0, 2.0 + 2e-10]));
    }
}
