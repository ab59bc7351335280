//! The spectrum of any matrix, in long numbers.
//!
//! A polynomial without repeated roots proves the guesses across which it changes sign, and whatever
//! root that misses is found by exact bisection.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::eigenvalue::{DECADE, Eigenvalue, LEAST, Place, Spectrum};
use crate::algebra::bareiss::Inertia;
use crate::algebra::berkowitz::WIDTH;
use crate::algebra::characteristic::{self, characteristic};
use crate::algebra::decimal::ten_to;
use crate::algebra::polynomial::Polynomial;
use crate::algebra::tridiagonal;
use crate::budget::{Budget, cube};
use crate::graph::{Matrix, Part};
use crate::integer::shifted;

pub fn spectrum(matrix: &Matrix) -> Spectrum {
    let denominator = matrix.denominator();
    let (mut whole, mut places) = (vec![BigInt::from(1)], [Vec::new(), Vec::new()]);
    for (part, copies) in Part::distinct(matrix) {
        let own = without_zeros(&part);
        let factor = own.stretched(&(denominator / part.denominator()));
        whole = (0..copies).fold(whole, |whole, _| product(&whole, &factor.0));
        for (all, own) in places
            .iter_mut()
            .zip(roots(own, part.denominator(), guesses(&part)))
        {
            all.extend(own.repeat(copies));
        }
    }
    places.iter_mut().for_each(|places| places.sort_unstable());
    let [positive, negative] = places;
    let mut power = BigInt::from(1);
    let coefficient = |c: BigInt| {
        let next = &power * denominator;
        match std::mem::replace(&mut power, next) {
            power if power.is_one() => c.into(),
            power => BigRational::new(c, power),
        }
    };
    let mut charpoly: Vec<BigRational> = whole.into_iter().map(coefficient).collect();
    charpoly.resize(matrix.order() + 1, BigRational::zero());
    let inertia = Inertia {
        positive: positive.len(),
        zero: matrix.order() - positive.len() - negative.len(),
        negative: negative.len(),
    };
    let zeros = std::iter::repeat_n(
        Eigenvalue {
            digits: 0,
            exponent: 0,
        },
        inertia.zero,
    );
    let above = positive.iter().rev().map(|&place| Eigenvalue::at(place, 1));
    let below = negative.iter().map(|&place| Eigenvalue::at(place, -1));
    Spectrum {
        charpoly,
        eigenvalues: above.chain(zeros).chain(below).collect(),
        inertia,
    }
}

/// The modelled steps of a spectrum in long numbers.
pub fn steps(matrix: &Matrix) -> u64 {
    let parts = Part::distinct(matrix);
    let own = |(part, _): &(Matrix, usize)| {
        characteristic::steps(part).saturating_add(cube(part.order()).saturating_mul(20))
    };
    let with_edges = parts.iter().filter(|(part, _)| part.size() > 0);
    let rank: u64 = with_edges
        .map(|(part, copies)| (part.order() * copies) as u64)
        .sum();
    let joining = (rank * rank / 2).saturating_mul(40 + rank / 64);
    parts.iter().map(own).fold(joining, u64::saturating_add)
}

/// The characteristic polynomial of the numerators, without its roots at zero.
fn without_zeros(matrix: &Matrix) -> Polynomial {
    let mut polynomial = characteristic(matrix);
    while polynomial.0.last().is_some_and(Zero::is_zero) {
        polynomial.0.pop();
    }
    polynomial
}

fn product(left: &[BigInt], right: &[BigInt]) -> Vec<BigInt> {
    let mut product = vec![BigInt::zero(); left.len() + right.len() - 1];
    for (shift, factor) in right.iter().enumerate().filter(|(_, c)| !c.is_zero()) {
        product[shift..]
            .iter_mut()
            .zip(left)
            .for_each(|(sum, c)| *sum += c * factor);
    }
    product
}

/// The likely places of the positive eigenvalues, and of the negative ones.
fn guesses(matrix: &Matrix) -> [Vec<Place>; 2] {
    // The entries are brought near 2^64, whatever their size.
    let shift = 64 - matrix.largest_numerator().bits() as i64;
    let mut entries = Vec::new();
    for (edge, ends) in matrix.edges().enumerate() {
        let entry = shifted(&matrix.numerator(edge), shift)
            .to_f64()
            .unwrap_or(0.0);
        entries.push((ends, [entry; WIDTH]));
    }
    let scale = BigRational::new_raw(
        BigInt::from(1) << (-shift).max(0),
        matrix.denominator() << shift.max(0),
    );
    let decades = ((scale.numer().bits() as f64 - scale.denom().bits() as f64)
        * std::f64::consts::LOG10_2) as i64;
    let [up, down] = [-decades, decades].map(|power| ten_to(power.max(0) as usize));
    let rest = BigRational::new_raw(scale.numer() * up, scale.denom() * down)
        .to_f64()
        .unwrap_or(1.0);
    let mut guesses = [Vec::new(), Vec::new()];
    for x in tridiagonal::eigenvalues(crate::simd::level(), matrix.order(), &entries)
        .into_iter()
        .map(|own| own[0])
        .filter(|x| x.abs() > 1.0)
    {
        let magnitude = x.abs() * rest;
        let decade = libm::floor(libm::log10(magnitude));
        let digits = libm::round(magnitude / libm::exp10(decade) * LEAST as f64) as i64;
        guesses[usize::from(x < 0.0)].push((decades + decade as i64) * DECADE + digits - LEAST);
    }
    for places in &mut guesses {
        places.sort_unstable();
        places.dedup();
    }
    guesses
}

/// The places of the positive roots over `denominator` in increasing order, and those of the negative.
/// The polynomial is monic, and all its roots are real and not zero.
fn roots(mut rest: Polynomial, denominator: &BigInt, guesses: [Vec<Place>; 2]) -> [Vec<Place>; 2] {
    let (mut guesses, mut roots) = (guesses, [Vec::new(), Vec::new()]);
    // The kth round has the roots that occur at least k times.
    while rest.degree() > 0 {
        let simple = rest
            .square_free(&mut Budget::unlimited())
            .expect("the budget has no limit");
        rest = rest.over(&simple).expect("a divisor divides");
        for (side, sign) in [1, -1].into_iter().enumerate() {
            let simple = Simple {
                polynomial: simple.stretched(&sign.into()),
                denominator,
            };
            let found = simple.positive_roots(&guesses[side]);
            roots[side].extend(&found);
            guesses[side] = found;
            guesses[side].dedup();
        }
    }
    roots.iter_mut().for_each(|places| places.sort_unstable());
    roots
}

/// A polynomial whose roots are real, distinct and not zero. They count as divided by `denominator`.
struct Simple<'a> {
    polynomial: Polynomial,
    denominator: &'a BigInt,
}

impl Simple<'_> {
    fn positive_roots(&self, guesses: &[Place]) -> Vec<Place> {
        let signs = self
            .polynomial
            .0
            .iter()
            .filter(|c| !c.is_zero())
            .map(Signed::is_negative);
        let count = signs
            .clone()
            .zip(signs.skip(1))
            .filter(|(a, b)| a != b)
            .count();
        let sign = |place: Place| {
            let (polynomial, point) = self.after(place);
            polynomial.value(&point, 0).sign()
        };
        let holds_root = |&place: &Place| sign(place - 1) * sign(place) == num_bigint::Sign::Minus;
        let proved: Vec<Place> = guesses.iter().copied().filter(holds_root).collect();
        if proved.len() == count {
            return proved;
        }
        // The product of the roots is a whole number, so none is tiny beside the largest.
        let bits =
            self.polynomial.root_bits() * self.polynomial.degree() as u64 + self.denominator.bits();
        let far = (bits as i64 / 3 + 2) * DECADE;
        let mut roots = Vec::new();
        self.bisect((-far, count), (far, 0), &proved, &mut roots);
        roots
    }

    /// Finds the roots after one place and up to another. Each comes with the number of roots after it.
    fn bisect(
        &self,
        low: (Place, usize),
        high: (Place, usize),
        proved: &[Place],
        roots: &mut Vec<Place>,
    ) {
        let count = low.1 - high.1;
        if count == proved.len() {
            return roots.extend(proved);
        } else if low.0 + 1 == high.0 {
            return roots.extend(std::iter::repeat_n(high.0, count));
        }
        // Long numbers are dear, so the proved roots divide first, and then ever larger steps from 1.
        let place = match proved.get(proved.len() / 2) {
            Some(&place) => place.min(high.0 - 1),
            None => {
                let reach = 2 * 0.clamp(low.0, high.0).abs() + DECADE;
                (low.0 + (high.0 - low.0) / 2).clamp(-reach, reach)
            }
        };
        let (polynomial, point) = self.after(place);
        let above = polynomial.roots_above(&point, 0, &mut Budget::unlimited());
        let middle = (place, above.expect("the budget has no limit"));
        let (lower, upper) = proved.split_at(proved.partition_point(|&other| other <= place));
        self.bisect(low, middle, lower, roots);
        self.bisect(middle, high, upper, roots);
    }

    /// The point halfway from a place to the next as an integer, and the polynomial on that scale.
    fn after(&self, place: Place) -> (Polynomial, BigInt) {
        crate::stop::check();
        let Eigenvalue { digits, exponent } = Eigenvalue::at(place, 1);
        let [above, below] = [exponent, -exponent].map(|power| ten_to(power.max(0) as usize));
        (
            self.polynomial.stretched(&(below * 2)),
            above * (2 * digits + 1) * self.denominator,
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prove::plain;
    use crate::testing::{any_matrix, cases, eigenvalues};

    const LIMITS: crate::algebra::decimal::Limits = crate::algebra::decimal::Limits {
        digits: 1000,
        exponent: 1000,
    };

    fn shown(order: usize, entries: &[(usize, usize, &str)]) -> String {
        let exact = |text| {
            crate::algebra::decimal::parse(text, LIMITS)
                .unwrap()
                .to_rational()
        };
        let entries = entries.iter().map(|&(u, v, text)| (u, v, exact(text)));
        let values = spectrum(&Matrix::from_entries(order, entries).unwrap()).eigenvalues;
        Vec::from_iter(values.iter().map(Eigenvalue::to_string)).join(" ")
    }

    #[test]
    fn agrees_with_elimination_and_with_floating_point() {
        cases("spectrum", 200, |rng| {
            let matrix = any_matrix(rng, 9, 20);
            let own = spectrum(&matrix);
            assert_eq!(own.inertia, plain::inertia(&matrix));
            assert_eq!(
                own.charpoly[matrix.order()],
                plain::determinant(&matrix.negated())
            );
            for (own, other) in own.eigenvalues.iter().rev().zip(eigenvalues(&matrix)) {
                assert!(
                    (own.to_f64() - other).abs() < 5.1e-10 * other.abs() + 1e-13,
                    "{matrix:?}"
                );
            }
            let roots = |guesses| roots(without_zeros(&matrix), matrix.denominator(), guesses);
            assert_eq!(roots(guesses(&matrix)), roots([vec![-7, 0], vec![]]));
        });
    }

    #[test]
    fn every_digit_is_right_at_any_scale() {
        assert_eq!(
            shown(3, &[(0, 1, "1e-400"), (1, 2, "1e-400")]),
            "1.414213562e-400 0 -1.414213562e-400"
        );
        assert_eq!(shown(2, &[(0, 0, "1"), (0, 1, "3e-200")]), "1 -9e-400");
        assert_eq!(
            shown(2, &[(0, 0, "1e500"), (0, 1, "1"), (1, 1, "1/3")]),
            "1e500 0.3333333333"
        );
        let near = [
            "9.9999999995",
            "9.99999999950001",
            "-1.0000000005",
            "1.0000000001",
            "1",
            "0.00025",
        ];
        let diagonal = Vec::from_iter(near.into_iter().enumerate().map(|(v, text)| (v, v, text)));
        assert_eq!(shown(6, &diagonal), "10 9.999999999 1 1 0.00025 -1");
    }
}
