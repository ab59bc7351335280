//! The ordered rings that elimination runs in: machine integers, big integers, and Z[√q] over either.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::{CheckedAdd, CheckedMul, CheckedSub, Signed};

/// An ordered ring whose operations return `None` on overflow.
pub trait Ring: Clone {
    fn plus(&self, other: &Self) -> Option<Self>;
    /// `(a·b − c·d) / divisor`, where the division is known to be exact.
    fn cross(a: &Self, b: &Self, c: &Self, d: &Self, divisor: Option<&Self>) -> Option<Self>;
    fn sign(&self) -> Option<Ordering>;
}

/// An integer type with detected overflow.
pub trait Int: Clone + Ord + Signed + CheckedAdd + CheckedSub + CheckedMul + From<i64> {
    fn from_big(value: &BigInt) -> Option<Self>;
    fn quotient(&self, divisor: &Self) -> Option<Self>;
}

impl Int for i64 {
    fn from_big(value: &BigInt) -> Option<Self> {
        value.try_into().ok()
    }

    fn quotient(&self, divisor: &Self) -> Option<Self> {
        self.checked_div(*divisor)
    }
}

impl Int for i128 {
    fn from_big(value: &BigInt) -> Option<Self> {
        value.try_into().ok()
    }

    fn quotient(&self, divisor: &Self) -> Option<Self> {
        // The narrow division is several times as fast, and nearly always enough.
        match (i64::try_from(*self), i64::try_from(*divisor)) {
            (Ok(x), Ok(y)) => x.checked_div(y).map(i128::from),
            _ => self.checked_div(*divisor),
        }
    }
}

impl Int for BigInt {
    fn from_big(value: &BigInt) -> Option<Self> {
        Some(value.clone())
    }

    fn quotient(&self, divisor: &Self) -> Option<Self> {
        Some(self / divisor)
    }
}

impl<T: Int> Ring for T {
    fn plus(&self, other: &Self) -> Option<Self> {
        self.checked_add(other)
    }

    fn cross(a: &Self, b: &Self, c: &Self, d: &Self, divisor: Option<&Self>) -> Option<Self> {
        let difference = a.checked_mul(b)?.checked_sub(&c.checked_mul(d)?)?;
        match divisor {
            Some(divisor) => difference.quotient(divisor),
            None => Some(difference),
        }
    }

    fn sign(&self) -> Option<Ordering> {
        Some(self.cmp(&T::zero()))
    }
}

/// `a + b·√q`, where `q` is not a square.
#[derive(Clone)]
pub struct Quadratic<'q, T> {
    pub a: T,
    pub b: T,
    pub q: &'q T,
}

impl<T: Int> Quadratic<'_, T> {
    fn times(&self, other: &Self) -> Option<Self> {
        let surds = self.b.checked_mul(&other.b)?.checked_mul(self.q)?;
        let a = self.a.checked_mul(&other.a)?.checked_add(&surds)?;
        let b = self
            .a
            .checked_mul(&other.b)?
            .checked_add(&self.b.checked_mul(&other.a)?)?;
        Some(Self { a, b, q: self.q })
    }

    fn norm(&self) -> Option<T> {
        T::cross(
            &self.a,
            &self.a,
            &self.b.checked_mul(self.q)?,
            &self.b,
            None,
        )
    }
}

impl<T: Int> Ring for Quadratic<'_, T> {
    fn plus(&self, other: &Self) -> Option<Self> {
        Some(Self {
            a: self.a.checked_add(&other.a)?,
            b: self.b.checked_add(&other.b)?,
            q: self.q,
        })
    }

    fn cross(a: &Self, b: &Self, c: &Self, d: &Self, divisor: Option<&Self>) -> Option<Self> {
        let (left, right, q) = (a.times(b)?, c.times(d)?, a.q);
        let difference = Self {
            a: left.a.checked_sub(&right.a)?,
            b: left.b.checked_sub(&right.b)?,
            q,
        };
        let Some(divisor) = divisor else {
            return Some(difference);
        };
        let conjugate = Self {
            a: divisor.a.clone(),
            b: T::zero().checked_sub(&divisor.b)?,
            q,
        };
        let (product, norm) = (difference.times(&conjugate)?, divisor.norm()?);
        Some(Self {
            a: product.a.quotient(&norm)?,
            b: product.b.quotient(&norm)?,
            q,
        })
    }

    fn sign(&self) -> Option<Ordering> {
        let (a, b) = (self.a.sign()?, self.b.sign()?);
        // Where the signs differ, the term with the larger square wins.
        Some(if a == b || self.norm()?.is_positive() {
            a
        } else {
            b
        })
    }
}
