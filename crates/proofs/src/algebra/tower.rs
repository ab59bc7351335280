//! Exact arithmetic with nested square roots.
//!
//! A *tower* is a field that arises from the rationals by adjoining real square roots one at a time.
//! In a tower of height h a number has 2^h rational coordinates: the first half are a number u of
//! the tower below, the second half a number v, and together they stand for u + v·√r.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::number::Number;
use crate::integer::common_multiple;

/// The coordinates of a number. Those that are left out at the end are zero.
pub type Element = Vec<BigRational>;

/// The radicands r, each positive and no square in the tower below it.
#[derive(Debug, Clone, Default)]
pub struct Tower(Vec<Element>);

/// Without the upper halves that are zero, so that a number's length tells its own height.
fn trimmed(mut x: Element) -> Element {
    let used = x
        .iter()
        .rposition(|c| !c.is_zero())
        .map_or(0, |last| last + 1);
    x.resize(used.next_power_of_two(), BigRational::zero());
    x
}

fn halves(x: &[BigRational], half: usize) -> [Element; 2] {
    let (u, v) = x.split_at(half.min(x.len()));
    [u, v].map(|part| trimmed(part.to_vec()))
}

fn joined(mut u: Element, v: Element, half: usize) -> Element {
    u.resize(half, BigRational::zero());
    u.extend(v);
    trimmed(u)
}

pub fn is_zero(x: &[BigRational]) -> bool {
    x.iter().all(Zero::is_zero)
}

pub fn scaled(x: &[BigRational], factor: &BigRational) -> Element {
    trimmed(x.iter().map(|c| c * factor).collect())
}

pub fn sum(x: &[BigRational], y: &[BigRational]) -> Element {
    let (short, long) = if x.len() < y.len() { (x, y) } else { (y, x) };
    let mut sum = long.to_vec();
    sum.iter_mut().zip(short).for_each(|(a, b)| *a += b);
    trimmed(sum)
}

pub fn difference(x: &[BigRational], y: &[BigRational]) -> Element {
    sum(x, &Vec::from_iter(y.iter().map(|c| -c)))
}

/// The length of the longest numerator or denominator.
pub fn bits(x: &[BigRational]) -> u64 {
    x.iter()
        .map(|c| c.numer().bits().max(c.denom().bits()))
        .max()
        .unwrap_or(0)
}

/// The least common denominator of the coordinates.
pub fn denominator(x: &[BigRational]) -> BigInt {
    x.iter().fold(BigInt::one(), |common, c| {
        common_multiple(&common, c.denom())
    })
}

/// Two integers around x·2^`places`, given such integers for each square root that x needs.
fn enclosed(x: &[BigRational], roots: &[[BigInt; 2]], places: u64) -> [BigInt; 2] {
    if let [c] = x {
        let floor = (c.numer() << places).div_floor(c.denom());
        return [floor.clone(), floor + 1];
    }
    let half = x.len() / 2;
    let [u, v] = halves(x, half).map(|part| enclosed(&part, roots, places));
    let [below, above] = &roots[half.ilog2() as usize];
    let low = (&v[0] * below).min(&v[0] * above) >> places;
    let high = (&v[1] * below).max(&v[1] * above) >> places;
    [&u[0] + low, &u[1] + high + 1]
}

impl Tower {
    pub fn radicands(&self) -> &[Element] {
        &self.0
    }

    /// Two integers with x·2^`places` between them. They close in on x as the places grow.
    pub fn ends(&self, x: &[BigRational], places: u64) -> [BigInt; 2] {
        let mut roots = Vec::new();
        for radicand in &self.0 {
            let [low, high] = enclosed(radicand, &roots, places)
                .map(|end| (end.max(BigInt::ZERO) << places).sqrt());
            roots.push([low, high + 1]);
        }
        enclosed(x, &roots, places)
    }

    pub fn height(&self) -> usize {
        self.0.len()
    }

    /// The radicand whose root stands between two halves of this length.
    fn radicand(&self, half: usize) -> &Element {
        &self.0[half.ilog2() as usize]
    }

    pub fn product(&self, x: &[BigRational], y: &[BigRational]) -> Element {
        if let ([c], other) | (other, [c]) = (x, y) {
            return scaled(other, c);
        }
        let half = x.len().max(y.len()) / 2;
        let ([a, b], [c, d]) = (halves(x, half), halves(y, half));
        let roots = self.product(&self.product(&b, &d), self.radicand(half));
        let mixed = sum(&self.product(&a, &d), &self.product(&b, &c));
        joined(sum(&self.product(&a, &c), &roots), mixed, half)
    }

    /// u² − v²·r, the product of a number and its conjugate.
    fn norm(&self, [u, v]: &[Element; 2], half: usize) -> Element {
        let roots = self.product(&self.product(v, v), self.radicand(half));
        difference(&self.product(u, u), &roots)
    }

    /// The divisor must not be zero.
    pub fn quotient(&self, x: &[BigRational], divisor: &[BigRational]) -> Element {
        if let [c] = divisor {
            return scaled(x, &c.recip());
        }
        let half = divisor.len() / 2;
        let norm = self.norm(&halves(divisor, half), half);
        self.quotient(&self.product(x, &conjugate(divisor, half)), &norm)
    }

    pub fn sign(&self, x: &[BigRational]) -> Ordering {
        if let [c] = x {
            return c.numer().cmp(&BigInt::ZERO);
        }
        let parts = halves(x, x.len() / 2);
        let [u, v] = parts.each_ref().map(|part| self.sign(part));
        // Where the signs differ, the term with the larger square wins.
        if u == v || self.sign(&self.norm(&parts, x.len() / 2)).is_gt() {
            u
        } else {
            v
        }
    }

    /// The square root of a number that is not negative. The tower grows if it has none.
    pub fn square_root(&mut self, x: Element) -> Element {
        let length = 1 << self.height();
        match self.root_within(&x, length) {
            Some(root) if self.sign(&root).is_lt() => scaled(&root, &-BigRational::one()),
            Some(root) => root,
            None => {
                self.0.push(x);
                joined(Vec::new(), vec![BigRational::one()], length)
            }
        }
    }

    /// A square root among the numbers with at most `length` coordinates.
    fn root_within(&self, x: &[BigRational], length: usize) -> Option<Element> {
        let half = length / 2;
        if half == 0 {
            let exact = |n: &BigInt| {
                (!n.is_negative())
                    .then(|| n.sqrt())
                    .filter(|root| root * root == *n)
            };
            return Some(vec![BigRational::new(
                exact(x[0].numer())?,
                exact(x[0].denom())?,
            )]);
        }
        let parts = halves(x, half);
        let [u, v] = &parts;
        if is_zero(v) {
            return self.root_within(u, half).or_else(|| {
                let factor = self.root_within(&self.quotient(u, self.radicand(half)), half)?;
                Some(joined(Vec::new(), factor, half))
            });
        }
        // (a + b√r)² = u + v√r means that a² = (u ± √(u² − v²r)) / 2 and b = v / 2a.
        let (root, one_half) = (
            self.root_within(&self.norm(&parts, half), half)?,
            BigRational::new(1.into(), 2.into()),
        );
        let squares = [sum(u, &root), difference(u, &root)].map(|twice| scaled(&twice, &one_half));
        let a = squares
            .iter()
            .find_map(|square| self.root_within(square, half))?;
        let b = scaled(&self.quotient(v, &a), &one_half);
        Some(joined(a, b, half))
    }

    /// Rationals c and q with x = c·√q, if there are any.
    pub fn as_surd(&self, x: &[BigRational]) -> Option<(BigRational, BigRational)> {
        let half = x.len() / 2;
        if half == 0 {
            return Some((x[0].clone(), BigRational::one()));
        }
        let [u, v] = halves(x, half);
        if let (true, [r], Some((c, q))) = (is_zero(&u), &self.radicand(half)[..], self.as_surd(&v))
        {
            return Some((c, q * r));
        }
        let [square] = <[_; 1]>::try_from(self.product(x, x)).ok()?;
        Some((BigInt::from(self.sign(x) as i8).into(), square))
    }

    /// The coefficients of the minimal polynomial, from the leading 1 down.
    pub fn minimal_polynomial(&self, x: &[BigRational]) -> Vec<BigRational> {
        let mut p = vec![vec![BigRational::one()], scaled(x, &-BigRational::one())];
        // Over the field below, the minimal polynomial is this one times its conjugate.
        while let Some(half) = p.iter().map(|c| c.len() / 2).max().filter(|&half| half > 0) {
            let mut next = vec![vec![BigRational::zero()]; 2 * p.len() - 1];
            for (j, other) in p.iter().map(|c| conjugate(c, half)).enumerate() {
                for (c, target) in p.iter().zip(&mut next[j..]) {
                    *target = sum(target, &self.product(c, &other));
                }
            }
            p = next;
        }
        p.concat()
    }
}

fn conjugate(x: &[BigRational], half: usize) -> Element {
    let coordinate = |(i, c): (usize, &BigRational)| if i < half { c.clone() } else { -c };
    x.iter().enumerate().map(coordinate).collect()
}

/// A number together with its tower.
#[derive(Clone)]
pub struct Radical<'a>(pub &'a Tower, pub Element);

impl Number for Radical<'_> {
    fn plus(&self, other: &Self) -> Self {
        Self(self.0, sum(&self.1, &other.1))
    }

    fn minus(&self, other: &Self) -> Self {
        Self(self.0, difference(&self.1, &other.1))
    }

    fn times(&self, other: &Self) -> Self {
        Self(self.0, self.0.product(&self.1, &other.1))
    }

    fn over(&self, other: &Self) -> Self {
        Self(self.0, self.0.quotient(&self.1, &other.1))
    }
}
