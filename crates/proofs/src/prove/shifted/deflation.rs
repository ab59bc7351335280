//! Counts the few eigenvalues near or above t to any precision, from factorisations in doubles.
//!
//! Let M = tI − σA, in units of the least power of two above every entry of A. A few vertices are *set
//! aside*, so that the rest M₁₁ is proved to be at least δI. Then M has the inertia of M₁₁ and of the
//! small Schur complement C = M₂₂ − M₂₁M₁₁⁻¹M₁₂ together (Haynsworth).
//!
//! **The proof.** Take any X whose rows at the vertices set aside are the identity, and let R be the
//! other rows of MX. Then C = XᵀMX − RᵀM₁₁⁻¹R. So for t in an interval from t₀, of width w,
//!
//!   XᵀM(t₀)X − (‖R(t₀)‖² / δ)·I ⪯ C(t) ⪯ XᵀM(t₀)X + w·‖X‖²·I,
//!
//! in Frobenius norms. All of that is evaluated in integers. Iterative refinement only proposes X,
//! and gains some 35 bits for each solve in doubles.
//!
//! **Ties.** The complement of M − sI is at most C − sI for 0 < s < δ, and at least that for s < 0.
//! So if C has an eigenvalue c with 0 < |c| < δ, then M has one with 0 < |μ| ≤ |c|.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{FromPrimitive, One, ToPrimitive, Zero};

use super::factor::Factor;
use crate::algebra::cholesky::single::Pivot;
use crate::algebra::number::{Approximate, Fixed};
use crate::algebra::real::Real;
use crate::budget::{Budget, Spent, big_steps, room_for};
use crate::graph::Matrix;
use crate::integer::shifted;
use crate::prove::rounded::{Rounded, TINY};
use crate::prove::sides::Sides;

/// δ is 2 to the minus this power. Four times that is proved in units of the largest entry, which
/// covers the change of unit and the rounding of t₀.
const MARGIN: i64 = 26;

/// Beyond this, the k² products of columns cost more than any other way.
const MAX_ASIDE: usize = 256;

/// The bits at the end of a residual that are left to the noise of rounding.
const NOISE: u64 = 32;

/// A residual of up to so many bits is solved in doubles, and a longer one by halves.
const SHORT: u64 = 600;

pub struct Deflation {
    side: f64,
    /// A double at the lower end of t.
    low: f64,
    aside: Vec<usize>,
    is_aside: Vec<bool>,
    /// The factor of M₁₁ in doubles, once it is needed.
    slots: Vec<f64>,
    /// The columns of X, times 2 to the power `places`.
    columns: Vec<Vec<BigInt>>,
    places: u64,
}

/// What is proved of the eigenvalues of σA.
pub struct Parted {
    pub above: usize,
    pub below: usize,
    /// The others equal t, unless some eigenvalue differs from t by less than this gap.
    pub gap: u64,
}

fn longest<'a>(numbers: impl IntoIterator<Item = &'a BigInt>) -> u64 {
    numbers.into_iter().map(BigInt::bits).max().unwrap_or(0)
}

impl Deflation {
    /// Sets aside each vertex whose pivot fails on a lowered diagonal. What is left is the
    /// factorisation of M₁₁ − 4δI, to which [`Rounded::slack`] applies. `None` if too many fail.
    pub fn new(factor: &Factor, side: f64, t: &Real) -> Option<Self> {
        let (rounded, cholesky) = (&factor.rounded, &factor.cholesky);
        let [low, _] = rounded.doubles(t);
        if low.abs() > rounded.reach() + 1.0 {
            return None;
        }
        let slack = Rounded::relative_slack(cholesky.widest()) * (low.abs() + 2.0) + TINY;
        let lowered = low - libm::exp2((2 - MARGIN) as f64) - slack;
        let entries = rounded.weights.iter().map(|weight| -side * weight);
        let (mut slots, mut aside) = (cholesky.fill(0.0, entries, |_| lowered), Vec::new());
        let finished = cholesky.eliminate(&mut slots, 0, |columns, row| {
            if row[row.len() - 1] > 0.0 {
                return Pivot::Use;
            }
            aside.push(cholesky.vertex(columns[row.len() - 1]));
            if aside.len() > MAX_ASIDE {
                Pivot::Stop
            } else {
                Pivot::Skip
            }
        });
        let mut is_aside = vec![false; rounded.order()];
        aside.iter().for_each(|&v| is_aside[v] = true);
        finished.then_some(Self {
            side,
            low,
            aside,
            is_aside,
            slots: Vec::new(),
            columns: Vec::new(),
            places: 0,
        })
    }

    /// So many eigenvalues are below t, by interlacing.
    pub fn below(&self) -> usize {
        self.is_aside.len() - self.aside.len()
    }

    /// The bits of a count of the entries of X.
    fn spread(&self) -> u64 {
        u64::from((self.is_aside.len() * self.aside.len()).max(1).ilog2()) + 1
    }

    /// The error of C is the square of that of X.
    fn places_for(&self, gap: u64) -> u64 {
        (gap / 2 + NOISE + MARGIN as u64 + self.spread()).max(self.places)
    }

    /// The steps of [`Self::refine`], or `None` where it would not fit in memory.
    pub fn steps(&self, factor: &Factor, gap: u64) -> Option<u64> {
        let (matrix, places) = (factor.rounded.matrix, self.places_for(gap));
        let (n, k) = (matrix.order() as u64, self.aside.len() as u64);
        room_for(n * (k + 4), 64 + places / 2 + factor.length / 8).ok()?;
        let entries = big_steps(matrix.size() as u64, factor.length);
        let solve = 2 * factor.cholesky.slots() as u64 + 200 * n + entries;
        let solves = solve.saturating_mul((places - self.places) / 35 + 2);
        let products = big_steps(n * (k + 4), places + factor.length);
        let factoring = factor.cholesky.steps() * u64::from(self.slots.is_empty());
        let each = solves.saturating_add(products);
        Some(each.saturating_mul(k).saturating_add(factoring))
    }

    /// Parts the eigenvalues from t down to about this `gap`. The caller pays the [`Self::steps`].
    pub fn refine(
        &mut self,
        factor: &Factor,
        t: &Real,
        gap: u64,
        budget: &mut Budget,
    ) -> Result<Parted, Spent> {
        let (matrix, places) = (factor.rounded.matrix, self.places_for(gap));
        let own = (2 * places).max(factor.length);
        let shift = (own - factor.length) as i64;
        let [low, high] = t.ends_to(matrix.denominator(), shift, gap as i64);
        let (width, places_of_t) = (high - &low, own as u32);
        let low = Fixed {
            units: low,
            places: places_of_t,
        };
        self.propose(factor, &low, places);
        self.check(factor, &low, &width, budget)
    }

    /// The inequality at the head of this file, for t from `low` to `width` units above it.
    fn check(
        &self,
        factor: &Factor,
        low: &Fixed,
        width: &BigInt,
        budget: &mut Budget,
    ) -> Result<Parted, Spent> {
        let (k, own) = (self.aside.len(), i64::from(low.places));
        let (mut form, mut residual) = (Vec::new(), 0);
        for (j, x) in self.columns.iter().enumerate() {
            crate::stop::check();
            let unit = |v: usize| BigInt::from(u8::from(v == self.aside[j])) << self.places;
            assert!(self.aside.iter().all(|&v| x[v] == unit(v)));
            let image = self.times(factor, low, x);
            let kept = image.iter().zip(&self.is_aside).filter(|pair| !pair.1);
            residual = residual.max(longest(kept.map(|pair| pair.0)));
            for (i, y) in self.columns[..=j].iter().enumerate() {
                form.push((
                    i,
                    j,
                    y.iter().zip(&image).map(|(a, b)| a * b).sum::<BigInt>(),
                ));
            }
        }
        // In the units of the form, C is within 2^error of it.
        let squares: BigInt = self.columns.iter().flatten().map(|x| x * x).sum();
        let under = 2 * residual as i64 + self.spread() as i64 + MARGIN - own;
        let error = under.max((width * squares).bits() as i64);
        // Rounding to that unit moves each entry by less than 1, and each eigenvalue by less than k.
        let entries = form.into_iter().map(|(i, j, x)| (i, j, x >> error));
        let small = Matrix::from_entries(k, entries).expect("each entry is given once");
        let (limit, mut beyond) = (Real::from(BigRational::from(BigInt::from(k + 1))), [0; 2]);
        if small.size() > 0 {
            let small = Factor::new(&small, Sides::Both, budget)?;
            for (count, side) in beyond.iter_mut().zip([-1.0, 1.0]) {
                *count = small.above(side, &limit, small.length + 64, k, budget)?;
            }
        }
        // What is not counted is within k + 2 units of zero, and in C within 2k + 3.
        let rest = error + i64::from((k + 1).ilog2()) + 2;
        let gap = own + 2 * self.places as i64 - rest;
        Ok(Parted {
            above: beyond[0],
            below: self.below() + beyond[1],
            gap: if gap > MARGIN { gap as u64 } else { 0 },
        })
    }

    /// Mx exactly, with the places of x and those of `t`, which are at least the entries' length.
    fn times(&self, factor: &Factor, t: &Fixed, x: &[BigInt]) -> Vec<BigInt> {
        let shift = u64::from(t.places) - factor.length;
        let row = |v: usize| &t.units * &x[v] + (self.row_times(factor, v, x) << shift);
        (0..x.len()).map(row).collect()
    }

    /// Row `v` of the numerators of −σA, times `x`.
    fn row_times(&self, factor: &Factor, v: usize, x: &[BigInt]) -> BigInt {
        let (matrix, mut sum) = (factor.rounded.matrix, BigInt::zero());
        for (u, edge) in factor.rounded.adjacency.arcs(v) {
            match matrix.small_numerator(edge) {
                Some(1) => sum += &x[u],
                Some(-1) => sum -= &x[u],
                _ => sum += matrix.numerator(edge) * &x[u],
            }
        }
        if self.side > 0.0 { -sum } else { sum }
    }

    /// Lengthens X to so many `places`. Nothing from here on is trusted.
    fn propose(&mut self, factor: &Factor, t: &Fixed, places: u64) {
        let (rounded, n) = (&factor.rounded, self.is_aside.len());
        if self.slots.is_empty() {
            // The vertices set aside become isolated, with 1 on the diagonal.
            let entry = |((u, v), weight): ((usize, usize), &f64)| {
                -self.side * weight * f64::from(!self.is_aside[u] && !self.is_aside[v])
            };
            let entries = rounded.matrix.edges().zip(&rounded.weights).map(entry);
            self.slots = factor.cholesky.fill(0.0, entries, |_| self.low);
            for &v in &self.aside {
                self.slots[factor.cholesky.diagonal_slots[v]] = 1.0;
                self.columns.push(vec![BigInt::zero(); n]);
                self.columns.last_mut().expect("it was pushed")[v] = BigInt::one();
            }
            factor.cholesky.has_positive_pivots(&mut self.slots, 0);
        }
        let mut columns = std::mem::take(&mut self.columns);
        for x in &mut columns {
            x.iter_mut().for_each(|x| *x <<= places - self.places);
            let mut rest = vec![BigInt::zero(); n];
            self.subtract(factor, &mut rest, t, x);
            let steps = self.solve(factor, rest, t);
            x.iter_mut().zip(steps).for_each(|(x, step)| *x += step);
        }
        (self.columns, self.places) = (columns, places);
    }

    /// Takes Mx, rounded, from the rows of `rest` that are not set aside.
    fn subtract(&self, factor: &Factor, rest: &mut [BigInt], t: &Fixed, x: &[BigInt]) {
        for v in (0..x.len()).filter(|&v| !self.is_aside[v]) {
            rest[v] -= (&t.units * &x[v]) >> t.places;
            rest[v] -= self.row_times(factor, v, x) >> factor.length;
        }
    }

    /// Integers near M₁₁⁻¹ times `rest`. By halves, most products are of short numbers.
    fn solve(&self, factor: &Factor, mut rest: Vec<BigInt>, t: &Fixed) -> Vec<BigInt> {
        let whole = longest(&rest);
        let t = &t.to_fixed(t.places.min(whole as u32 + 64));
        let (mut x, mut before) = (vec![BigInt::zero(); rest.len()], u64::MAX);
        loop {
            crate::stop::check();
            let top = longest(&rest);
            if top <= NOISE || top >= before {
                return x;
            }
            let steps = if whole <= SHORT {
                self.solve_in_doubles(factor, &rest)
            } else {
                let dropped = top.saturating_sub(whole / 2 + NOISE);
                let head = rest.iter().map(|r| r >> dropped).collect();
                let steps = self.solve(factor, head, t).into_iter();
                steps.map(|step| step << dropped).collect()
            };
            self.subtract(factor, &mut rest, t, &steps);
            x.iter_mut().zip(steps).for_each(|(x, step)| *x += step);
            before = top;
        }
    }

    fn solve_in_doubles(&self, factor: &Factor, rest: &[BigInt]) -> Vec<BigInt> {
        let double = |x: &BigInt| x.to_f64().unwrap_or(0.0);
        let largest = factor.rounded.matrix.largest_numerator();
        let unit = double(&shifted(&largest, 64 - factor.length as i64)) / libm::exp2(64.0);
        let mut x = Vec::from_iter(rest.iter().map(|r| double(r) / unit));
        factor.cholesky.solve(&self.slots, &mut x);
        let integer = |x| BigInt::from_f64(x).unwrap_or_default();
        x.into_iter().map(integer).collect()
    }
}
