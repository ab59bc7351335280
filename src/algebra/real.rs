//! The real numbers that eigenvalues are compared with.
//!
//! Nearly all are algebraic, and then every comparison is exact: a tie is a common factor of two
//! polynomials. The others are known only by ever narrower intervals, and a comparison that the
//! narrowest does not settle fails with [`Spent`].

use std::cmp::Ordering;
use std::collections::HashMap;
use std::fmt::Debug;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex, PoisonError};

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::bareiss::Inertia;
use super::polynomial::Polynomial;
use super::root::{Isolated, Root};
use super::tower::{self, Element, Tower};
use crate::budget::{Budget, Spent};
use crate::integer::shifted;

/// The bits that an [`Enclosed`] number aims for at each stage.
pub const STAGES: [u32; 3] = [44, 70, 110];

/// The most polynomials whose comparison with one number is remembered.
const MAX_REMEMBERED: usize = 1 << 14;

/// A number that is known by proved intervals, each within the one before.
pub trait Enclosed: Debug + Send + Sync {
    /// The interval at one of the [`STAGES`]. It may be wider than that aims for.
    fn ends(&self, stage: usize) -> [BigRational; 2];
}

/// A rational coefficient times a unit.
#[derive(Debug, Clone)]
pub struct Real {
    coefficient: BigRational,
    unit: Unit,
}

#[derive(Debug, Clone)]
enum Unit {
    /// The square root of a positive integer, which is 1 exactly when the number is rational.
    Surd(BigInt),
    Algebraic(Arc<Algebraic>),
    Enclosed(Arc<dyn Enclosed>),
}

/// An algebraic integer whose square is not rational.
#[derive(Debug)]
struct Algebraic {
    root: Root,
    /// Its magnitude is within a factor of 4 of 2 to this power.
    exponent: i64,
    /// The same number, where it was given by square roots.
    radical: Option<(Tower, Element)>,
    /// Earlier results of [`Real::locate`] with their steps, which are paid again: threads race for
    /// this memory, and must not change what a budget reaches.
    located: Mutex<HashMap<(Polynomial, BigRational), (Inertia, u64)>>,
}

impl Real {
    pub fn zero() -> Self {
        BigRational::zero().into()
    }

    /// `coefficient · √radicand`, for a radicand that is not negative.
    pub fn surd(mut coefficient: BigRational, mut radicand: BigInt) -> Self {
        let root = radicand.sqrt();
        if coefficient.is_zero() || &root * &root == radicand {
            return Self::from(coefficient * root);
        }
        // Only tidiness rests on this: a square factor that stays behind does no harm.
        for factor in 2..=root.to_u32().map_or(999, |root| root.min(999)) {
            while (&radicand % (factor * factor)).is_zero() {
                radicand /= factor * factor;
                coefficient *= BigInt::from(factor);
            }
        }
        Self {
            coefficient,
            unit: Unit::Surd(radicand),
        }
    }

    /// A number of a tower.
    pub fn radical(tower: Tower, x: &[BigRational], budget: &mut Budget) -> Result<Self, Spent> {
        if let Some((c, q)) = tower.as_surd(x) {
            return Ok(Self::surd(c / q.denom(), q.numer() * q.denom()));
        }
        let minimal = tower.minimal_polynomial(x);
        let mut scale = BigInt::one();
        for (c, k) in minimal.iter().zip(0..) {
            scale *= (c * scale.pow(k)).denom();
        }
        let integers = minimal
            .iter()
            .zip(0..)
            .map(|(c, k)| (c * scale.pow(k)).to_integer());
        let polynomial = Polynomial(integers.collect());
        let x = tower::scaled(x, &scale.clone().into());
        let against = |_: &_, point: &BigInt, shift: u64, _: &mut _| {
            let point = BigRational::new(point.clone(), BigInt::one() << shift);
            Ok(tower.sign(&tower::difference(&x, &[point])))
        };
        let isolated = Root::isolate(polynomial, against, budget)?;
        Ok(Self::isolated(isolated, Some((tower, x))).times(&BigRational::new(1.into(), scale)))
    }

    /// The largest root of a monic polynomial whose roots are all real.
    pub fn largest_root(polynomial: &Polynomial, budget: &mut Budget) -> Result<Self, Spent> {
        let against = |p: &Polynomial, point: &BigInt, shift: u64, budget: &mut Budget| {
            Ok(match p.roots_above(point, shift, budget)? {
                0 if p.value(point, shift).is_zero() => Ordering::Equal,
                0 => Ordering::Less,
                _ => Ordering::Greater,
            })
        };
        let isolated = Root::isolate(polynomial.square_free(budget)?, against, budget)?;
        Ok(Self::isolated(isolated, None))
    }

    fn isolated(isolated: Isolated, radical: Option<(Tower, Element)>) -> Self {
        let root = match isolated {
            Isolated::Integer(value) => return BigRational::from(value).into(),
            Isolated::Root(root) => root,
        };
        let places = root.polynomial.root_bits() as i64 + 4;
        let near = root.floor(places);
        let square = shifted(&(shifted(&(&near * &near), 1 - 2 * places) + 1), -1);
        let quadratic = Polynomial(vec![1.into(), 0.into(), -&square]);
        if root.polynomial.over(&quadratic).is_some() && root.belongs_to(&quadratic, &BigInt::one())
        {
            return Self::surd(near.signum().into(), square);
        }
        let finer = std::iter::successors(Some(places), |places| Some(2 * places));
        let mut lengths = finer.map(|places| (root.floor(places).bits() as i64, places));
        let (bits, places) = lengths
            .find(|&(bits, _)| bits > 2)
            .expect("the root is not zero");
        let algebraic = Algebraic {
            root,
            exponent: bits - places,
            radical,
            located: Mutex::default(),
        };
        Self {
            coefficient: BigRational::one(),
            unit: Unit::Algebraic(Arc::new(algebraic)),
        }
    }

    pub fn enclosed(number: impl Enclosed + 'static) -> Self {
        Self {
            coefficient: BigRational::one(),
            unit: Unit::Enclosed(Arc::new(number)),
        }
    }

    /// a and q, where this is a·√q.
    pub fn as_surd(&self) -> Option<(&BigRational, &BigInt)> {
        match &self.unit {
            Unit::Surd(radicand) => Some((&self.coefficient, radicand)),
            _ => None,
        }
    }

    /// The number in a tower, where it was given by square roots.
    pub fn as_radical(&self) -> Option<(Tower, Element)> {
        let (tower, unit) = match &self.unit {
            Unit::Surd(radicand) => {
                let mut tower = Tower::default();
                let root = tower.square_root(vec![radicand.clone().into()]);
                (tower, root)
            }
            Unit::Algebraic(algebraic) => algebraic.radical.clone()?,
            Unit::Enclosed(_) => return None,
        };
        Some((tower, tower::scaled(&unit, &self.coefficient)))
    }

    pub fn is_zero(&self) -> bool {
        self.coefficient.is_zero()
    }

    /// Whether the number is known exactly.
    pub fn is_algebraic(&self) -> bool {
        !matches!(self.unit, Unit::Enclosed(_))
    }

    pub fn times(&self, factor: &BigRational) -> Self {
        if factor.is_one() {
            return self.clone();
        } else if factor.is_zero() {
            return Self::zero();
        }
        Self {
            coefficient: &self.coefficient * factor,
            unit: self.unit.clone(),
        }
    }

    pub fn negated(&self) -> Self {
        Self {
            coefficient: -&self.coefficient,
            unit: self.unit.clone(),
        }
    }

    /// Unless it is zero, the magnitude is within a factor of 16 of 2 to this power.
    fn exponent(&self) -> i64 {
        let of = |x: &BigRational| x.numer().bits() as i64 - x.denom().bits() as i64;
        of(&self.coefficient)
            + match &self.unit {
                Unit::Surd(radicand) => radicand.bits() as i64 / 2,
                Unit::Algebraic(algebraic) => algebraic.exponent,
                Unit::Enclosed(number) => of(&number.ends(0)[1]),
            }
    }

    /// Two integers with `self · factor · 2^shift` between them, for a positive factor. For an
    /// algebraic number they differ by at most 3.
    pub fn ends(&self, factor: &BigInt, shift: i64) -> [BigInt; 2] {
        let bits = self.exponent() + factor.bits() as i64 + shift;
        let stage = STAGES.iter().filter(|&&aim| i64::from(aim) < bits).count();
        self.ends_at(factor, shift, stage.min(STAGES.len() - 1))
    }

    /// An interval around the number, as narrow as one of the [`STAGES`] aims for if it can be.
    pub fn interval(&self, stage: usize) -> [BigRational; 2] {
        let shift = (i64::from(STAGES[stage]) + 16 - self.exponent()).max(0);
        let ends = self.ends_at(&BigInt::one(), shift, stage);
        ends.map(|end| BigRational::new(end, BigInt::one() << shift))
    }

    fn ends_at(&self, factor: &BigInt, shift: i64, stage: usize) -> [BigInt; 2] {
        let (numerator, denominator) =
            (self.coefficient.numer() * factor, self.coefficient.denom());
        let places = (shift + numerator.bits() as i64 - denominator.bits() as i64 + 2).max(0);
        let around = |floor: BigInt| [floor.clone(), floor + 1];
        let mut ends = match &self.unit {
            Unit::Surd(radicand) if radicand.is_one() => [(); 2].map(|()| BigInt::one() << places),
            Unit::Surd(radicand) => around((radicand << (2 * places)).sqrt()),
            Unit::Algebraic(algebraic) => around(algebraic.root.floor(places)),
            Unit::Enclosed(number) => {
                let [low, high] = number
                    .ends(stage)
                    .map(|end| (end.numer() << places).div_floor(end.denom()));
                [low, high + 1]
            }
        }
        .map(|end| end * &numerator);
        ends.sort();
        let floor = |end: &BigInt| shifted(end, shift - places).div_floor(denominator);
        [floor(&ends[0]), -floor(&-&ends[1])]
    }

    /// The ends of an interval around `self · factor / divisor`, each rounded to a double within a
    /// relative 2^-51. They are equal for an algebraic number.
    pub fn doubles(&self, factor: &BigInt, divisor: &BigInt) -> [f64; 2] {
        let shift = 80 - self.exponent() - factor.bits() as i64;
        let [low, high] = self.ends_at(factor, shift, 0).map(|end| {
            let quotient = BigRational::new_raw(end << (-shift).max(0), divisor << shift.max(0));
            quotient.to_f64().unwrap_or(f64::NAN)
        });
        [low, if self.is_algebraic() { low } else { high }]
    }

    /// A monic polynomial with the root `self · denominator`, where that is the coefficient's.
    fn polynomial(&self) -> Option<Polynomial> {
        let unit = match &self.unit {
            Unit::Surd(radicand) if radicand.is_one() => &Polynomial(vec![1.into(), (-1).into()]),
            Unit::Surd(radicand) => &Polynomial(vec![1.into(), 0.into(), -radicand]),
            Unit::Algebraic(algebraic) => &algebraic.root.polynomial,
            Unit::Enclosed(_) => return None,
        };
        Some(unit.stretched(self.coefficient.numer()))
    }

    /// An algebraic integer of at most this `degree`, whose conjugates are below 2^`bits`, is either
    /// equal to `self` or further from it than 2 to the minus this power.
    ///
    /// Their difference, times the denominator, is an algebraic integer, whose norm is 0 or at least 1.
    pub fn separation(&self, degree: u64, bits: u64) -> Option<u64> {
        let (own, denominator) = (self.polynomial()?, self.coefficient.denom().bits());
        let conjugates = own.root_bits().max(bits + denominator) + 1;
        Some(
            (degree * own.degree() as u64)
                .saturating_mul(conjugates)
                .saturating_add(denominator),
        )
    }

    /// How many roots of a monic polynomial with real roots lie above, at and below this number.
    pub fn locate(&self, polynomial: &Polynomial, budget: &mut Budget) -> Result<Inertia, Spent> {
        let Unit::Algebraic(algebraic) = &self.unit else {
            return self.locate_afresh(polynomial, budget);
        };
        let memory = || {
            algebraic
                .located
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        let key = (polynomial.clone(), self.coefficient.clone());
        if let Some(&(inertia, steps)) = memory().get(&key) {
            return budget.pay(steps).map(|()| inertia);
        }
        // Work that runs out is not charged, just as a remembered result that cannot be paid is not.
        let mut trial = Budget(budget.0);
        let inertia = self.locate_afresh(polynomial, &mut trial)?;
        let steps = std::mem::replace(&mut budget.0, trial.0) - trial.0;
        let mut memory = memory();
        if memory.len() < MAX_REMEMBERED {
            memory.insert(key, (inertia, steps));
        }
        Ok(inertia)
    }

    fn locate_afresh(
        &self,
        polynomial: &Polynomial,
        budget: &mut Budget,
    ) -> Result<Inertia, Spent> {
        let mut multiplicity = None;
        for bits in self.precisions() {
            let shift = (bits - self.exponent()).max(0);
            let [low, high] = self.ends(&BigInt::one(), shift);
            let positive = polynomial.roots_above(&high, shift as u64, budget)?;
            let zero = polynomial.roots_above(&(low - 1), shift as u64, budget)? - positive;
            if zero > 0 && multiplicity.is_none() {
                multiplicity = Some(self.multiplicity_in(polynomial, budget)?);
            }
            if zero == multiplicity.unwrap_or(0) {
                return Ok(Inertia {
                    positive,
                    zero,
                    negative: polynomial.degree() - positive - zero,
                });
            }
        }
        Err(Spent)
    }

    /// Ever more significant bits, as far as the number is known.
    fn precisions(&self) -> impl Iterator<Item = i64> + use<> {
        let count = if self.is_algebraic() {
            32
        } else {
            STAGES.len()
        };
        (0..count).map(|round| 32 << round)
    }

    /// How often this is proved to be a root of a monic polynomial.
    fn multiplicity_in(
        &self,
        polynomial: &Polynomial,
        budget: &mut Budget,
    ) -> Result<usize, Spent> {
        let Some(mut common) = self.polynomial() else {
            return Ok(0);
        };
        let (mut rest, mut count) = (polynomial.stretched(self.coefficient.denom()), 0);
        loop {
            common = common.gcd(&rest, budget)?;
            let is_root = match &self.unit {
                Unit::Algebraic(algebraic) => {
                    algebraic.root.belongs_to(&common, self.coefficient.numer())
                }
                _ => common.degree() > 0,
            };
            if !is_root {
                return Ok(count);
            }
            (rest, count) = (
                rest.over(&common).expect("a common divisor divides"),
                count + 1,
            );
        }
    }

    /// This number against `other`, whose conjugates must all be real.
    pub fn compare(&self, other: &Self, budget: &mut Budget) -> Result<Ordering, Spent> {
        if let (Some(a), Some(b)) = (self.as_surd(), other.as_surd()) {
            // x·|x| is rational, and increases with x.
            let side = |(a, q): (&BigRational, &BigInt), b: &BigRational| {
                let x = a.numer() * b.denom();
                x.abs() * x * q
            };
            return Ok(side(a, b.0).cmp(&side(b, a.0)));
        }
        for bits in self.precisions().take(STAGES.len()) {
            let shift = bits - self.exponent();
            let [own, others] = [self, other].map(|x| x.ends(&BigInt::one(), shift));
            if own[1] < others[0] || others[1] < own[0] {
                return Ok(own[0].cmp(&others[0]));
            }
        }
        let polynomial = other.polynomial().ok_or(Spent)?;
        let scale = BigRational::from(other.coefficient.denom().clone());
        let mut place = |x: &Self| {
            let roots = x.times(&scale).locate(&polynomial, budget)?;
            Ok(2 * roots.negative + roots.zero)
        };
        Ok(place(self)?.cmp(&place(other)?))
    }
}

impl From<BigRational> for Real {
    fn from(coefficient: BigRational) -> Self {
        Self {
            coefficient,
            unit: Unit::Surd(BigInt::one()),
        }
    }
}

/// Numbers are equal if they are written alike. [`Real::compare`] tells their values apart.
impl PartialEq for Real {
    fn eq(&self, other: &Self) -> bool {
        self.coefficient == other.coefficient
            && match (&self.unit, &other.unit) {
                (Unit::Surd(a), Unit::Surd(b)) => a == b,
                (Unit::Algebraic(a), Unit::Algebraic(b)) => a.root == b.root,
                (Unit::Enclosed(a), Unit::Enclosed(b)) => Arc::ptr_eq(a, b),
                _ => false,
            }
    }
}

impl Eq for Real {}

impl Hash for Real {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.coefficient, self.as_surd()).hash(state);
    }
}
