//! Algebraic numbers, from nested square roots and from polynomials.

use std::cmp::Ordering;
use std::sync::{Arc, Mutex};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::value::{Algebraic, Real, Unit};
use crate::algebra::polynomial::Polynomial;
use crate::algebra::root::{Isolated, Root};
use crate::algebra::tower::{self, Element, Tower};
use crate::budget::{Budget, Spent, big_steps};
use crate::integer::shifted;

impl Real {
    /// A number of a tower.
    pub fn radical(tower: Tower, x: &[BigRational], budget: &mut Budget) -> Result<Self, Spent> {
        if let Some((c, q)) = tower.as_surd(x) {
            return Ok(Self::surd(c / q.denom(), q.numer() * q.denom()));
        }
        let (polynomial, scale) = Self::integral(&tower.minimal_polynomial(x), budget)?;
        let x = tower::scaled(x, &scale.clone().into());
        // The number is irrational, so a narrow enough interval parts it from any point.
        let (mut places, mut ends) = (64, tower.ends(&x, 64));
        let against = |_: &_, point: &BigInt, shift: u64, _: &mut _| loop {
            let point = point << places;
            if &ends[0] << shift > point {
                return Ok(Ordering::Greater);
            } else if &ends[1] << shift < point {
                return Ok(Ordering::Less);
            }
            places *= 2;
            ends = tower.ends(&x, places);
        };
        let isolated = Root::isolate(polynomial, against, budget)?;
        Ok(Self::isolated(isolated, Some((tower, x))).times(&BigRational::new(1.into(), scale)))
    }

    /// The monic integer polynomial whose roots are some multiple of those of a monic one, and that multiple.
    pub(super) fn integral(
        monic: &[BigRational],
        budget: &mut Budget,
    ) -> Result<(Polynomial, BigInt), Spent> {
        let mut scale = BigInt::one();
        for (c, k) in monic.iter().zip(0..) {
            budget.pay(big_steps(40, (scale.bits() - 1) * monic.len() as u64))?;
            scale *= (c * scale.pow(k)).denom();
        }
        let integers = monic
            .iter()
            .zip(0..)
            .map(|(c, k)| (c * scale.pow(k)).to_integer());
        Ok((Polynomial(integers.collect()), scale))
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

    /// A root whose square is an integer becomes a surd, which is cheaper to compare with.
    pub(super) fn isolated(isolated: Isolated, radical: Option<(Tower, Element)>) -> Self {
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
}
