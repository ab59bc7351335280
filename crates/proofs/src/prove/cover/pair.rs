//! Numbers of about 100 bits, each the sum of two doubles (Dekker, 1971). They are far quicker than
//! fixed point, and serve only to search: no bound on their error is used.

use num_traits::ToPrimitive;

use crate::algebra::number::{Approximate, Fixed, Number};

/// A double, and what rounding to it left out.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub struct Pair(f64, f64);

/// a + b, exactly.
fn sum(a: f64, b: f64) -> Pair {
    let sum = a + b;
    let part = sum - a;
    Pair(sum, (a - (sum - part)) + (b - part))
}

/// Two doubles of 26 bits that add up to `x`, so that their products are exact.
fn halves(x: f64) -> [f64; 2] {
    let spread = x * f64::from((1 << 27) + 1);
    let high = spread - (spread - x);
    [high, x - high]
}

impl From<&Fixed> for Pair {
    fn from(x: &Fixed) -> Self {
        let rounded = |x: &Fixed| libm::scalbn(x.units.to_f64().unwrap_or(0.0), -(x.places as i32));
        let high = rounded(x);
        sum(high, rounded(&x.minus(&x.constant(high))))
    }
}

impl Number for Pair {
    fn plus(&self, other: &Self) -> Self {
        let Pair(high, low) = sum(self.0, other.0);
        sum(high, low + (self.1 + other.1))
    }

    fn minus(&self, other: &Self) -> Self {
        self.plus(&Pair(-other.0, -other.1))
    }

    fn times(&self, other: &Self) -> Self {
        let (high, [a, b], [c, d]) = (self.0 * other.0, halves(self.0), halves(other.0));
        let lost = a * c - high + a * d + b * c + b * d;
        sum(high, lost + (self.0 * other.1 + self.1 * other.0))
    }

    fn over(&self, other: &Self) -> Self {
        let high = self.0 / other.0;
        sum(high, self.minus(&other.times(&Pair(high, 0.0))).0 / other.0)
    }
}

impl Approximate for Pair {
    fn constant(&self, value: f64) -> Self {
        Pair(value, 0.0)
    }

    fn root(&self) -> Self {
        let high = Pair(self.0.root(), 0.0);
        if high.0 == 0.0 {
            return high;
        }
        sum(high.0, self.minus(&high.times(&high)).0 / (2.0 * high.0))
    }

    fn to_fixed(&self, places: u32) -> Fixed {
        self.0.to_fixed(places).plus(&self.1.to_fixed(places))
    }
}
