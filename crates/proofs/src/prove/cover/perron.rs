//! The largest eigenvalue of a *thin* matrix: a connected one with at most one cycle, loops aside, that
//! is positive off its diagonal. Two of these are compared exactly, however large the matrices are.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::shape::Shapes;
use crate::algebra::cholesky::single::Pivot;
use crate::algebra::number::{Approximate, Fixed, Number};
use crate::algebra::real::{Enclosed, Real};
use crate::budget::{Budget, Spent, room_for};
use crate::graph::Matrix;
use crate::integer::shifted;
use crate::prove::gauge::Gauge;
use crate::prove::rounded::Rounded;
use crate::prove::shifted::{self, Factor};
use crate::prove::sides::Sides;
use crate::prove::{plain, polynomial};

/// About a minute.
const MAX_STEPS: u64 = 60_000_000_000;

/// The largest eigenvalue of a large thin matrix, to about eleven digits.
#[derive(Debug)]
pub struct Perron {
    matrix: Matrix,
    ends: [BigRational; 2],
}

fn top_against(matrix: &Matrix, x: &BigRational, budget: &mut Budget) -> Result<Ordering, Spent> {
    shifted::compare(matrix, Sides::Upper, &x.clone().into(), budget)
}

impl Perron {
    pub fn new(part: &Matrix) -> Self {
        let rounded = Rounded::new(part, Sides::Upper);
        let (reach, unsigned) = (rounded.reach(), vec![false; part.size()]);
        let estimate =
            Gauge::new(&rounded).map_or(0.0, |gauge| gauge.estimate(&unsigned, -reach, reach, 52));
        let end = |direction: f64| {
            let gaps = std::iter::successors(Some(1e-11), |gap| Some(gap * 30.0));
            let mut ends = gaps.map(|gap| rounded.to_exact(estimate + direction * gap));
            let order = |end: &BigRational| top_against(part, end, &mut Budget::unlimited());
            ends.find(|end| order(end).is_ok_and(|order| order.is_lt() == (direction > 0.0)))
                .expect("a wide enough gap is proved")
        };
        Self {
            matrix: part.clone(),
            ends: [end(-1.0), end(1.0)],
        }
    }
}

impl Enclosed for Perron {
    fn ends(&self, _: usize) -> [BigRational; 2] {
        self.ends.clone()
    }

    fn top_against(&self, thin: &Matrix, budget: &mut Budget) -> Option<Result<Ordering, Spent>> {
        Some(compare(thin, &self.matrix, &self.ends, budget))
    }
}

/// The largest eigenvalue of one thin matrix against that of an `other`, which lies between the `ends`.
pub fn compare(
    thin: &Matrix,
    other: &Matrix,
    [low, high]: &[BigRational; 2],
    budget: &mut Budget,
) -> Result<Ordering, Spent> {
    budget.pay(2000 * (thin.order() + other.order()) as u64)?;
    let shapes = &mut Shapes::default();
    if shapes.of(thin) == shapes.of(other) {
        return Ok(Ordering::Equal);
    } else if top_against(thin, low, budget)?.is_lt() {
        return Ok(Ordering::Less);
    } else if top_against(thin, high, budget)?.is_gt() {
        return Ok(Ordering::Greater);
    }
    let scale = BigRational::from(thin.denominator() * other.denominator());
    let pair = [thin, other].map(|matrix| matrix.times(&scale));
    budget.lend(MAX_STEPS, |budget| {
        compare_close(&pair, &(high * scale), budget)
    })
}

/// For two integer matrices whose largest eigenvalues are just below `high`. Ever longer estimates
/// only propose a number to compare both with.
fn compare_close(
    pair: &[Matrix; 2],
    high: &BigRational,
    budget: &mut Budget,
) -> Result<Ordering, Spent> {
    let [a, b] = pair;
    let factors = [
        Factor::new(a, Sides::Upper, budget)?,
        Factor::new(b, Sides::Upper, budget)?,
    ];
    let (length, start) = (factors[0].length.max(factors[1].length), budget.0);
    let near = Fixed {
        units: (high * (BigInt::one() << 64u8) / (BigInt::one() << length)).to_integer(),
        places: 64,
    };
    let (mut estimates, mut common) = ([near.clone(), near], None);
    let price = polynomial::steps(a).saturating_add(polynomial::steps(b));
    for bits in (7..30).map(|power| 1 << power) {
        for (estimate, factor) in estimates.iter_mut().zip(&factors) {
            *estimate = improved(factor, length, estimate, bits, budget)?;
        }
        // In the units of the entries, each estimate should be within `blur` over 2^places.
        let (places, blur) = (bits - 24, BigInt::from(2) << length);
        let [x, y] = estimates
            .each_ref()
            .map(|x| x.to_fixed(places).units << length);
        let exact = |units: &BigInt| BigRational::new(units.clone(), BigInt::one() << places);
        if (&x - &y).abs() > 2 * &blur {
            let middle = exact(&((&x + &y) / 2));
            let sides = [
                top_against(a, &middle, budget)?,
                top_against(b, &middle, budget)?,
            ];
            if sides[0] != sides[1] {
                return Ok(sides[0].cmp(&sides[1]));
            }
            continue;
        }
        // The commonest tie between different shapes is at the square root of an integer.
        let square = shifted(&(shifted(&(&y * &y), 1 - 2 * i64::from(places)) + 1), -1);
        if ((&square << (2 * places)).sqrt() - y.abs()).abs() <= blur {
            let root = Real::surd(y.signum().into(), square);
            if shifted::compare(b, Sides::Upper, &root, budget)?.is_eq() {
                return shifted::compare(a, Sides::Upper, &root, budget);
            }
        }
        if common.is_none() && price <= 500 * plain::QUICK + 4 * (start - budget.0) {
            let own = polynomial::polynomial(a, budget)?;
            common = Some(own.gcd(&polynomial::polynomial(b, budget)?, budget)?);
        }
        // A monic common factor that is negative at a point has a root above it. If each matrix has
        // just one eigenvalue above that point, then this root is the largest of both.
        let point = x.min(y) - blur;
        let is_negative = common
            .as_ref()
            .map(|own| own.value(&point, places.into()).is_negative());
        let mut above = |matrix| shifted::inertia_at(matrix, &exact(&point).into(), budget);
        if is_negative == Some(true) && above(a)?.positive == 1 && above(b)?.positive == 1 {
            return Ok(Ordering::Equal);
        }
    }
    Err(Spent)
}

/// The largest eigenvalue over 2^`length` to about so many `bits`, from an estimate to a third as
/// many. The secant of the determinant, which is convex from there on, descends to it.
fn improved(
    factor: &Factor,
    length: u64,
    estimate: &Fixed,
    bits: u32,
    budget: &mut Budget,
) -> Result<Fixed, Spent> {
    let (matrix, places) = (factor.rounded.matrix, 2 * bits);
    room_for(
        3 * factor.cholesky.slots() as u64,
        56 + u64::from(places) / 8,
    )?;
    let fixed = |units| Fixed { units, places };
    let shift = i64::from(places) - length as i64;
    let mut pivots = |x: &Fixed| {
        budget.pay(2 * factor.steps(places.into()))?;
        let entries =
            (0..matrix.size()).map(|edge| fixed(shifted(&-matrix.numerator(edge), shift)));
        let mut slots = factor
            .cholesky
            .fill(fixed(BigInt::zero()), entries, |_| x.clone());
        let is_definite = factor.cholesky.eliminate(&mut slots, 0, |_, row| {
            match row[row.len() - 1].units.is_positive() {
                true => Pivot::Use,
                false => Pivot::Stop,
            }
        });
        let diagonal = factor.cholesky.diagonal_slots.iter();
        Ok(is_definite.then(|| Vec::from_iter(diagonal.map(|&slot| slots[slot].clone()))))
    };
    let (estimate, mut step) = (
        estimate.to_fixed(places),
        BigInt::one() << (places - bits / 3),
    );
    let (mut x, mut before) = loop {
        let x = fixed(&estimate.units + 2 * &step);
        match pivots(&x)? {
            Some(own) => break (x, own),
            None => step <<= bits / 16,
        }
    };
    let (one, mut step) = (x.constant(1.0), fixed(step));
    loop {
        x = x.minus(&step);
        let own = if step.units.bits() > bits.into() {
            pivots(&x)?
        } else {
            None
        };
        let Some(own) = own else {
            return Ok(x);
        };
        let ratios = own.iter().zip(&before).map(|(new, old)| new.over(old));
        let ratio = ratios.fold(one.clone(), |product, ratio| product.times(&ratio));
        if ratio >= one {
            return Ok(x);
        }
        (step, before) = (step.times(&ratio.over(&one.minus(&ratio))), own);
    }
}
