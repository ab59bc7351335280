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

/// The same for the short coefficients of a monic polynomial, from the leading one down.
pub fn of_words(coefficients: &[i64], width: usize) -> BigInt {
    let mut digits = Vec::with_capacity(width * coefficients.len() / 4 + 1);
    // What is yet to be written, with the place in it of the next coefficient.
    let (mut rest, mut place) = (0i128, 0);
    for &coefficient in coefficients.iter().rev() {
        (rest, place) = (
            rest + i128::from(coefficient) * i128::from(1u32 << place),
            place + 8 * width,
        );
        while place >= 32 {
            digits.push(rest as u32);
            (rest, place) = (rest >> 32, place - 32);
        }
    }
    digits.push(rest as u32);
    BigInt::new(Sign::Plus, digits)
}

/// Appends the coefficients with spaces between them, unless one of them may not fit in a word.
pub fn push_short(code: &BigInt, degree: usize, width: usize, text: &mut String) -> Option<()> {
    const ROOM: usize = 1024;
    (width < 16 && width * (degree + 1) + 24 <= ROOM).then_some(())?;
    let (mut bytes, unused) = ([0; ROOM], 128 - 8 * width);
    (bytes[8..]
        .as_chunks_mut()
        .0
        .iter_mut()
        .zip(code.iter_u64_digits()))
    .for_each(|(own, digit)| *own = digit.to_le_bytes());
    let (start, mut buffer) = (text.len(), itoa::Buffer::new());
    for at in (0..=degree).rev().map(|place| 8 + place * width) {
        // A digit that reads as negative has borrowed 1 from the next.
        let borrowed = i128::from(bytes[at - 1] >> 7);
        let digit = i128::from_le_bytes(*bytes[at..].first_chunk()?) << unused >> unused;
        let Ok(coefficient) = i64::try_from(digit + borrowed) else {
            text.truncate(start);
            return None;
        };
        text.push_str(buffer.format(coefficient));
        text.push(' ');
    }
    text.pop().map(drop)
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

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::testing::cases;

    #[test]
    fn short_coefficients_have_the_code_and_the_text_of_long_ones() {
        cases("codes", 300, |rng| {
            let (width, degree) = (rng.random_range(1..18), rng.random_range(0..9));
            let most = i64::MAX >> (64 - 8 * width.min(8));
            let mut word =
                |_| [0, most, -most, rng.random_range(-most..most)][rng.random_range(0..4)];
            let words = Vec::from_iter([1].into_iter().chain((0..degree).map(&mut word)));
            let long = Polynomial(words.iter().map(|&word| word.into()).collect());
            let (code, mut text) = (of_words(&words, width), String::new());
            assert_eq!(code, of_polynomial(&long, width));
            assert_eq!(coefficients(&code, degree, width), long.0);
            assert_eq!(
                push_short(&code, degree, width, &mut text).is_some(),
                width < 16
            );
            let expected = Vec::from_iter(words.iter().map(i64::to_string)).join(" ");
            assert_eq!(text, if width < 16 { &expected } else { "" });
        });
    }
}
