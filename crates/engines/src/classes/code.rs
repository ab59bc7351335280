//! Writes an inertia or a polynomial as one integer, so that every statistic has the same tallies.
//!
//! Over a disjoint union, the codes of inertias add and those of polynomials multiply. Codes are
//! ordered as the lists of numbers that they stand for.

use num_bigint::{BigInt, Sign};
use num_traits::ToPrimitive;

use crate::algebra::bareiss::Inertia;
use crate::algebra::polynomial::Polynomial;

pub fn of_inertia(positive: usize, negative: usize) -> BigInt {
    (BigInt::from(positive) << 32) + negative
}

pub fn inertia(code: &BigInt, order: usize) -> Inertia {
    let code = code.to_u64().unwrap_or_default();
    let (positive, negative) = ((code >> 32) as usize, code as u32 as usize);
    Inertia {
        positive,
        negative,
        zero: order.saturating_sub(positive + negative),
    }
}

/// The value at 256^`width`, which must be above twice the magnitude of every coefficient.
pub fn of_polynomial(polynomial: &Polynomial, width: usize) -> BigInt {
    let [above, below] = [Sign::Plus, Sign::Minus].map(|sign| {
        let mut bytes = vec![0; width * polynomial.0.len()];
        for (digit, coefficient) in bytes.chunks_mut(width).zip(polynomial.0.iter().rev()) {
            if coefficient.sign() == sign {
                let own = coefficient.magnitude().to_bytes_le();
                digit[..own.len()].copy_from_slice(&own);
            }
        }
        BigInt::from_bytes_le(Sign::Plus, &bytes)
    });
    above - below
}

/// The coefficients of a monic polynomial, from the leading one down.
pub fn coefficients(code: &BigInt, degree: usize, width: usize) -> Vec<BigInt> {
    let mut bytes = code.magnitude().to_bytes_le();
    bytes.resize(width * (degree + 1), 0);
    // A digit that reads as negative has borrowed 1 from the next.
    let mut borrowed = 0;
    let coefficient = |digit: &[u8]| {
        BigInt::from_signed_bytes_le(digit)
            + std::mem::replace(&mut borrowed, digit[width - 1] >> 7)
    };
    let mut coefficients = Vec::from_iter(bytes.chunks(width).map(coefficient));
    coefficients.reverse();
    coefficients
}
