//! The mean and spread of fractions of any size, and Student's quantiles.

use std::f64::consts::FRAC_PI_2;

use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::request::table::number::{DIGITS, Wide, rounded};

/// Welford's running mean and sum of squared deviations, in units of 2^`exponent`.
#[derive(Default)]
pub struct Moments {
    pub count: u64,
    pub exponent: i64,
    pub mean: f64,
    squares: f64,
}

impl Moments {
    pub fn add(&mut self, x: Wide) {
        // The unit follows the largest value, so that neither it nor its square underflows.
        let exponent = x.exponent + i64::from(libm::frexp(x.mantissa).1);
        if x.mantissa > 0.0 && (self.mean == 0.0 || exponent > self.exponent) {
            let rescale = |x| self.wide(x).mantissa_at(exponent);
            (self.mean, self.squares) = (rescale(self.mean), rescale(rescale(self.squares)));
            self.exponent = exponent;
        }
        let x = x.mantissa_at(self.exponent);
        let deviation = x - self.mean;
        self.count += 1;
        self.mean += deviation / self.count as f64;
        self.squares += deviation * (x - self.mean);
    }

    pub fn sd(&self) -> f64 {
        (self.squares / (self.count - 1) as f64).sqrt()
    }

    pub fn wide(&self, mantissa: f64) -> Wide {
        Wide {
            mantissa,
            exponent: self.exponent,
        }
    }

    pub fn text(&self, mantissa: f64) -> String {
        self.wide(mantissa).text(|value| rounded(value, DIGITS))
    }
}

/// The t with P(|T| ≤ t) = `confidence`, alike on every CPU.
///
/// The last digits of statrs's distribution function depend on the system's logarithm. So it takes
/// only the halvings that no such error could turn, and the O(`freedom`) sum takes the close ones.
pub fn student_quantile(confidence: f64, freedom: u64) -> f64 {
    let student = StudentsT::new(0.0, 1.0, freedom as f64).expect("there are two instances");
    // Its error grows with ln Γ(freedom / 2), to about 10^-15 · freedom.
    let clear = 1e-5 + 1e-12 * freedom as f64;
    bisect(freedom, |theta| {
        let excess = 2.0 * student.cdf(t_at(theta, freedom)) - 1.0 - confidence;
        if excess.abs() > clear {
            excess < 0.0
        } else {
            mass_within(theta, freedom) < confidence
        }
    })
}

fn t_at(theta: f64, freedom: u64) -> f64 {
    (freedom as f64).sqrt() * libm::tan(theta)
}

/// The t at the least angle that is not too small.
fn bisect(freedom: u64, too_small: impl Fn(f64) -> bool) -> f64 {
    let (mut low, mut high) = (0.0, FRAC_PI_2);
    for _ in 0..60 {
        let middle = (low + high) / 2.0;
        if too_small(middle) {
            low = middle;
        } else {
            high = middle;
        }
    }
    t_at(high, freedom)
}

/// P(|T| ≤ √freedom · tan θ). The density of θ is proportional to cos^(freedom − 1) θ, whose
/// integral reduces by parts to that of 1 or of cos θ.
fn mass_within(theta: f64, freedom: u64) -> f64 {
    let (sin, cos) = libm::sincos(theta);
    let is_odd = freedom % 2 == 1;
    let (mut sum, mut term) = if is_odd {
        (theta, sin * cos)
    } else {
        (0.0, sin)
    };
    for k in (2 + freedom % 2..=freedom).step_by(2) {
        sum += term;
        term *= cos * cos * (k - 1) as f64 / k as f64;
    }
    if is_odd { sum / FRAC_PI_2 } else { sum }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigUint;

    use super::*;

    #[test]
    fn quantiles_are_those_of_students_distribution() {
        for freedom in [1, 2, 3, 4, 9, 10, 101, 5000] {
            for confidence in [0.5, 0.95, 0.999] {
                let t = student_quantile(confidence, freedom);
                let within = 2.0 * StudentsT::new(0.0, 1.0, freedom as f64).unwrap().cdf(t) - 1.0;
                assert!((within - confidence).abs() < 1e-9, "{freedom}: {within}");
            }
        }
    }

    #[test]
    fn quantiles_have_the_bits_of_the_sum_alone() {
        for freedom in (1..40).chain([999, 30_000, 1_000_000]) {
            for confidence in [1e-6, 0.5, 0.95, 0.999, 1.0 - 1e-12] {
                let plain = bisect(freedom, |theta| mass_within(theta, freedom) < confidence);
                assert_eq!(student_quantile(confidence, freedom), plain, "{freedom}");
            }
        }
    }

    #[test]
    fn moments_do_not_underflow() {
        let mut moments = Moments::default();
        for count in [0u32, 1, 8] {
            moments.add(Wide::ratio(&count.into(), &BigUint::from(10u32).pow(500)));
        }
        assert_eq!(moments.text(moments.mean), "3e-500");
        assert_eq!(moments.text(moments.sd()), "4.358899e-500");
    }
}
