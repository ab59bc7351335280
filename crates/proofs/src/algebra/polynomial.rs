//! Integer polynomials: values and root counts at dyadic points, and common factors.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::field::{PRIME_BITS, primes};
use super::modular::{combine, inverse, residue};
use crate::budget::{Budget, Spent, big_steps};

/// Integer coefficients, from the leading one down.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Polynomial(pub Vec<BigInt>);

impl Polynomial {
    pub fn degree(&self) -> usize {
        self.0.len() - 1
    }

    /// The length of the longest coefficient.
    fn bits(&self) -> u64 {
        self.0.iter().map(BigInt::bits).max().unwrap_or(0)
    }

    /// Every complex root of a monic polynomial is below 2 to this power in magnitude (Fujiwara).
    pub fn root_bits(&self) -> u64 {
        let roots = self
            .0
            .iter()
            .zip(0..)
            .skip(1)
            .map(|(c, k)| c.bits().div_ceil(k));
        roots.max().unwrap_or(0) + 1
    }

    /// The polynomial with the same leading coefficient whose roots are `factor` times these.
    pub fn stretched(&self, factor: &BigInt) -> Self {
        let powers = std::iter::successors(Some(BigInt::one()), |power| Some(power * factor));
        Self(
            self.0
                .iter()
                .zip(powers)
                .map(|(c, power)| c * power)
                .collect(),
        )
    }

    fn scaled(&self, shift: u64) -> impl Iterator<Item = BigInt> {
        self.0.iter().zip(0..).map(move |(c, k)| c << (k * shift))
    }

    /// The value at `numerator / 2^shift`, times 2^(shift·degree).
    pub fn value(&self, numerator: &BigInt, shift: u64) -> BigInt {
        self.scaled(shift)
            .fold(BigInt::zero(), |sum, c| sum * numerator + c)
    }

    /// The polynomial whose roots are 2^shift times these, less `numerator`.
    pub fn moved(
        &self,
        numerator: &BigInt,
        shift: u64,
        budget: &mut Budget,
    ) -> Result<Self, Spent> {
        let (degree, words) = (self.degree() as u64, numerator.bits().max(shift) / 64 + 1);
        let each = 60 + (words + 4).saturating_mul(self.bits() / 64 + degree * words / 2);
        budget.pay(each.saturating_mul(degree * degree / 2 + degree))?;
        let mut p: Vec<BigInt> = self.scaled(shift).collect();
        for end in (1..p.len()).rev() {
            for k in 1..=end {
                let carried = &p[k - 1] * numerator;
                p[k] += carried;
            }
        }
        Ok(Self(p))
    }

    /// The number of roots above `numerator / 2^shift`, with multiplicity, if all roots are real
    /// (Descartes). In any case, its fall over an interval bounds the roots there, and has their
    /// parity (Budan).
    pub fn roots_above(
        &self,
        numerator: &BigInt,
        shift: u64,
        budget: &mut Budget,
    ) -> Result<usize, Spent> {
        let Self(p) = self.moved(numerator, shift, budget)?;
        let signs: Vec<bool> = p
            .iter()
            .filter(|c| !c.is_zero())
            .map(Signed::is_negative)
            .collect();
        Ok(signs.windows(2).filter(|pair| pair[0] != pair[1]).count())
    }

    /// The monic polynomial with each root of this monic one once.
    pub fn square_free(&self, budget: &mut Budget) -> Result<Self, Spent> {
        let exponents = (1..self.0.len()).rev();
        let derivative = Self(self.0.iter().zip(exponents).map(|(c, k)| c * k).collect());
        let repeated = self.gcd(&derivative, budget)?;
        Ok(self.over(&repeated).expect("a common divisor divides"))
    }

    /// The greatest common divisor of this monic polynomial and another.
    ///
    /// Modulo a prime its degree can only rise. So a common divisor of the least degree seen is it.
    pub fn gcd(&self, other: &Self, budget: &mut Budget) -> Result<Self, Spent> {
        let (length, bits) = (
            (self.0.len() + other.0.len()) as u64,
            self.bits().max(other.bits()),
        );
        let (mut divisor, mut modulus) =
            (Self(vec![BigInt::zero(); self.0.len() + 1]), BigInt::one());
        for p in primes() {
            budget.pay(length * (2 * length + 200 + (bits + modulus.bits()) / 4))?;
            let image = gcd_modulo(self.modulo(p), other.modulo(p), p);
            if image.len() == 1 {
                return Ok(Self(vec![BigInt::one()]));
            } else if image.len() > divisor.0.len() {
                continue;
            } else if image.len() < divisor.0.len() {
                (divisor, modulus) = (Self(vec![BigInt::zero(); image.len()]), BigInt::one());
            }
            let mut changed = false;
            for (c, wanted) in divisor.0.iter_mut().zip(image) {
                changed |= combine(c, &modulus, wanted, p);
            }
            modulus *= p;
            if !changed || divisor.bits() + PRIME_BITS / 2 < modulus.bits() {
                budget.pay(big_steps(length * divisor.0.len() as u64, bits / 2))?;
                if self.over(&divisor).is_some() && other.over(&divisor).is_some() {
                    return Ok(divisor);
                }
            }
        }
        Err(Spent)
    }

    fn modulo(&self, p: u64) -> Vec<u64> {
        self.0
            .iter()
            .map(|c| residue(c, p))
            .skip_while(|&c| c == 0)
            .collect()
    }

    /// The quotient by a monic `divisor`, if there is no remainder.
    pub fn over(&self, divisor: &Self) -> Option<Self> {
        let mut rest = self.0.clone();
        let length = rest.len().saturating_sub(divisor.degree());
        for k in 0..length {
            let (quotient, lower) = rest[k..].split_at_mut(1);
            for (c, d) in lower.iter_mut().zip(&divisor.0[1..]) {
                *c -= &quotient[0] * d;
            }
        }
        rest.split_off(length)
            .iter()
            .all(Zero::is_zero)
            .then_some(Self(rest))
    }
}

/// Euclid's algorithm modulo a prime below 2^32. The result is monic.
fn gcd_modulo(mut a: Vec<u64>, mut b: Vec<u64>, p: u64) -> Vec<u64> {
    while let Some(&leading) = b.first() {
        let scale = inverse(leading, p);
        b.iter_mut().for_each(|c| *c = *c * scale % p);
        for k in 0..(a.len() + 1).saturating_sub(b.len()) {
            let factor = p - a[k];
            for (c, d) in a[k..].iter_mut().zip(&b) {
                *c = (*c + factor * d) % p;
            }
        }
        let rest = a.into_iter().skip_while(|&c| c == 0).collect();
        a = std::mem::replace(&mut b, rest);
    }
    a
}
