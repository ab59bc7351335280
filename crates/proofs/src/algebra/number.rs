//! The arithmetic that factorisations and iterations are written in, and its two rounded kinds:
//! doubles, and fixed-point numbers of any length.

use num_bigint::BigInt;
use num_traits::Float;

use crate::integer::shifted;

/// A field, or a rounded imitation of one. Nothing is fused, so every CPU gives the same bits.
pub trait Number: Clone {
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    /// The divisor must not be zero.
    fn over(&self, other: &Self) -> Self;
}

/// A rounded [`Number`], which can stand for any real one.
pub trait Approximate: Number + PartialOrd {
    /// A finite double, at the precision of `self`.
    fn constant(&self, value: f64) -> Self;
    /// The square root, or zero for a negative number.
    fn root(&self) -> Self;
    fn to_fixed(&self, places: u32) -> Fixed;
}

impl Number for f64 {
    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        self - other
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        self * other
    }

    #[inline(always)]
    fn over(&self, other: &Self) -> Self {
        self / other
    }
}

impl Approximate for f64 {
    fn constant(&self, value: f64) -> Self {
        value
    }

    fn root(&self) -> Self {
        self.max(0.0).sqrt()
    }

    fn to_fixed(&self, places: u32) -> Fixed {
        let (mantissa, exponent, sign) = self.integer_decode();
        let units = shifted(&mantissa.into(), i64::from(exponent) + i64::from(places)) * sign;
        Fixed { units, places }
    }
}

/// `units` times 2 to the power −`places`. Sums are exact, and a product or quotient is off by less
/// than one unit. Both operands have the same number of places.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fixed {
    pub units: BigInt,
    pub places: u32,
}

impl Fixed {
    fn with(&self, units: BigInt) -> Self {
        Self {
            units,
            places: self.places,
        }
    }
}

impl Number for Fixed {
    fn plus(&self, other: &Self) -> Self {
        self.with(&self.units + &other.units)
    }

    fn minus(&self, other: &Self) -> Self {
        self.with(&self.units - &other.units)
    }

    fn times(&self, other: &Self) -> Self {
        self.with((&self.units * &other.units) >> self.places)
    }

    fn over(&self, other: &Self) -> Self {
        self.with((&self.units << self.places) / &other.units)
    }
}

impl Approximate for Fixed {
    fn constant(&self, value: f64) -> Self {
        value.to_fixed(self.places)
    }

    fn root(&self) -> Self {
        self.with((&self.units << self.places).max(BigInt::ZERO).sqrt())
    }

    fn to_fixed(&self, places: u32) -> Fixed {
        let units = shifted(&self.units, i64::from(places) - i64::from(self.places));
        Fixed { units, places }
    }
}
