//! Reads the values of a family's keys, and refuses those of the wrong kind.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive};

use super::value::Value;
use crate::error::{Error, Result};
use crate::format::limits;

pub fn pairs(n: usize) -> usize {
    n * n.saturating_sub(1) / 2
}

pub fn require(holds: bool, reason: &str) -> Result<()> {
    holds.then_some(()).ok_or_else(|| Error::input(reason))
}

/// Typed access to the values of one point of a sweep.
pub struct Keys<'a>(pub &'a [(&'a str, Value)]);

impl Keys<'_> {
    fn read<T>(&self, key: &str, kind: &str, read: impl Fn(&Value) -> Option<T>) -> Result<T> {
        let value = lookup(self.0, key).and_then(read);
        value.ok_or_else(|| Error::input(format!("`{key}` must be {kind}")))
    }

    /// A whole number, small enough that a product of two cannot overflow.
    pub fn count(&self, key: &str) -> Result<usize> {
        let count = self.read(key, "a whole number, 0 or more", natural)?;
        let limit = if key == "m" {
            limits::EDGES
        } else {
            limits::VERTICES
        };
        limit.check(count.to_usize().unwrap_or(usize::MAX))
    }

    pub fn list(&self, key: &str) -> Result<Vec<BigInt>> {
        self.read(
            key,
            "a list of one or more whole numbers, 0 or more",
            |value| match value {
                Value::List(items) if !items.is_empty() => items.iter().map(natural).collect(),
                _ => None,
            },
        )
    }

    /// The edge probability that gives `n` vertices the mean degree asked for.
    pub fn probability_by_degree(&self, n: usize) -> Result<BigRational> {
        let others = BigRational::from(BigInt::from(n.saturating_sub(1)));
        self.read("degree", "a number from 0 to n−1", |value| {
            let degree = value.to_rational()?;
            (!degree.is_negative() && degree <= others)
                .then(|| degree / others.clone().max(BigRational::one()))
        })
    }

    pub fn probability(&self) -> Result<f64> {
        self.read("p", "a number from 0 to 1", |value| {
            value
                .to_rational()
                .filter(|p| !p.is_negative() && *p <= BigRational::one())?
                .to_f64()
        })
    }

    pub fn flag(&self, key: &str) -> Result<bool> {
        match lookup(self.0, key) {
            None => Ok(false),
            Some(_) => self.read(key, "true or false", |x| {
                (*x == Value::Bool(true)).then_some(true)
            }),
        }
    }
}

fn natural(value: &Value) -> Option<BigInt> {
    let number = value
        .to_rational()
        .filter(|x| x.is_integer() && !x.is_negative())?;
    Some(number.to_integer())
}

fn lookup<'a>(values: &'a [(&str, Value)], key: &str) -> Option<&'a Value> {
    values
        .iter()
        .find(|(other, _)| *other == key)
        .map(|(_, value)| value)
}
