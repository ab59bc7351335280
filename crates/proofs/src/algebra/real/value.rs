//! How a real number is held and scaled, and the intervals and doubles around it.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::fmt::Debug;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex};

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::algebra::bareiss::Inertia;
use crate::algebra::polynomial::Polynomial;
use crate::algebra::root::Root;
use crate::algebra::tower::{self, Element, Tower};
use crate::budget::{Budget, Spent};
use crate::graph::Matrix;
use crate::integer::shifted;

/// The bits that an [`Enclosed`] number aims for at each stage.
pub const STAGES: [u32; 3] = [44, 70, 110];

/// A number that is known by proved intervals, each within the one before.
pub trait Enclosed: Debug + Send + Sync {
    /// The interval at one of the [`STAGES`]. It may be wider than that aims for.
    fn ends(&self, stage: usize) -> [BigRational; 2];

    /// The largest eigenvalue of a `thin` matrix against this number, where more than intervals can
    /// tell. The matrix is connected, positive off its diagonal, and has at most one cycle, loops aside.
    fn top_against(&self, _thin: &Matrix, _: &mut Budget) -> Option<Result<Ordering, Spent>> {
        None
    }
}

/// A rational coefficient times a unit.
#[derive(Debug, Clone)]
pub struct Real {
    pub(super) coefficient: BigRational,
    pub(super) unit: Unit,
}

#[derive(Debug, Clone)]
pub(super) enum Unit {
    /// The square root of a positive integer, which is 1 exactly when the number is rational.
    Surd(BigInt),
    Algebraic(Arc<Algebraic>),
    Enclosed(Arc<dyn Enclosed>),
}

/// An algebraic integer whose square is not rational.
#[derive(Debug)]
pub(super) struct Algebraic {
    pub(super) root: Root,
    /// Its magnitude is within a factor of 4 of 2 to this power.
    pub(super) exponent: i64,
    /// The same number, where it was given by square roots.
    pub(super) radical: Option<(Tower, Element)>,
    /// Earlier results of [`Real::locate`] with their steps, which are paid again: threads race for
    /// this memory, and must not change what a budget reaches.
    pub(super) located: Mutex<HashMap<(Polynomial, BigRational), (Inertia, u64)>>,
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

    /// As [`Enclosed::top_against`].
    pub fn top_against(
        &self,
        thin: &Matrix,
        budget: &mut Budget,
    ) -> Option<Result<Ordering, Spent>> {
        match &self.unit {
            Unit::Enclosed(number) if self.coefficient.is_positive() => {
                number.top_against(&thin.times(&self.coefficient.recip()), budget)
            }
            _ => None,
        }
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
    pub(super) fn exponent(&self) -> i64 {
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
        self.ends_to(factor, shift, bits)
    }

    /// As [`Self::ends`], but an [`Enclosed`] number is narrowed to no more than `bits`.
    pub fn ends_to(&self, factor: &BigInt, shift: i64, bits: i64) -> [BigInt; 2] {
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
        if numerator.is_negative() {
            ends.reverse();
        }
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
