//! What a spectrum holds, and how its numbers are written.

use std::fmt;

use num_rational::BigRational;

use crate::algebra::bareiss::Inertia;

const DIGITS: usize = 10;
/// The least number of that many digits, and how many there are.
pub const LEAST: i64 = 10i64.pow(DIGITS as u32 - 1);
pub const DECADE: i64 = 9 * LEAST;

/// The spectrum of a symmetric matrix A.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Spectrum {
    /// The exact coefficients of det(xI − A), from the highest degree down.
    pub charpoly: Vec<BigRational>,
    /// From the largest down, each as often as it occurs.
    pub eigenvalues: Vec<Eigenvalue>,
    /// The numbers of positive, zero and negative eigenvalues.
    pub inertia: Inertia,
}

/// An eigenvalue rounded to ten significant digits, with a tie towards zero. Zero is exact.
///
/// It is displayed without trailing zeros, as in `3`, `-1.414213562` or `1.5e-200`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Eigenvalue {
    pub(super) digits: i64,
    pub(super) exponent: i64,
}

/// Positive numbers of ten digits are numbered in order, and 1 has the place 0.
pub type Place = i64;

impl Eigenvalue {
    pub(super) fn at(place: Place, sign: i64) -> Self {
        Self {
            digits: sign * (LEAST + place.rem_euclid(DECADE)),
            exponent: place.div_euclid(DECADE) - (DIGITS as i64 - 1),
        }
    }

    /// `None` if it has more than ten digits.
    pub(super) fn of_integer(whole: i64) -> Option<Self> {
        let spare = whole
            .unsigned_abs()
            .checked_ilog10()
            .map_or(Some(0), |tens| 9u32.checked_sub(tens))?;
        Some(Self {
            digits: whole * 10i64.pow(spare),
            exponent: -i64::from(spare),
        })
    }

    /// Appends what it displays.
    #[doc(hidden)]
    pub fn push_to(self, text: &mut String) {
        if self.digits == 0 {
            return text.push('0');
        }
        let (mut buffer, exponent) = (itoa::Buffer::new(), self.exponent + DIGITS as i64 - 1);
        let all = buffer.format(self.digits.abs());
        let (whole, zeros, fraction) = match exponent {
            0..10 => (
                &all[..=exponent as usize],
                "",
                &all[exponent as usize + 1..],
            ),
            -5..0 => ("0", &"0000"[..(-exponent - 1) as usize], all),
            _ => (&all[..1], "", &all[1..]),
        };
        let (sign, fraction) = (
            if self.digits < 0 { "-" } else { "" },
            fraction.trim_end_matches('0'),
        );
        text.extend([
            sign,
            whole,
            if fraction.is_empty() { "" } else { "." },
            zeros,
            fraction,
        ]);
        if !(-5..10).contains(&exponent) {
            text.extend(["e", buffer.format(exponent)]);
        }
    }

    /// The nearest double, which may be zero or infinite.
    pub fn to_f64(self) -> f64 {
        self.to_string().parse().expect("a decimal")
    }
}

impl fmt::Display for Eigenvalue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        self.push_to(&mut text);
        f.pad(&text)
    }
}
