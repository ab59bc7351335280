//! Evaluates sums, products, quotients and square roots of rationals, exactly.

use num_rational::BigRational;
use num_traits::One;

use crate::algebra::decimal::{self, Limits, Refusal};
use crate::algebra::real::Real;
use crate::algebra::tower::{self, Element, Tower};
use crate::budget::Budget;

/// These limits keep every evaluation to about a second.
const LIMITS: Limits = Limits {
    digits: 1000,
    exponent: 1000,
};
const MAX_LENGTH: usize = 6000;
const MAX_DEPTH: usize = 40;
const MAX_ROOTS: usize = 5;

/// The bits that the parts of a number or of a radicand may have, in a tower of each height.
const MAX_BITS: [u64; MAX_ROOTS + 1] = [1 << 15, 1 << 15, 1 << 11, 1 << 9, 1 << 7, 1 << 5];

const TOO_LONG: &str = "its numbers are too long";

type Parsed<T = Element> = Result<T, &'static str>;

/// The value of an expression, or why it has none.
pub fn evaluate(text: &str) -> Parsed<Real> {
    if text.len() > MAX_LENGTH {
        return Err("it is too long");
    }
    let text = text.replace('−', "-");
    let mut parser = Parser {
        rest: &text,
        tower: Tower::default(),
    };
    let value = parser.sum(0)?;
    if !parser.rest.trim().is_empty() {
        return Err("an operator is missing, or a bracket");
    }
    Real::radical(parser.tower, &value, &mut Budget(1 << 30)).map_err(|_| TOO_LONG)
}

struct Parser<'a> {
    rest: &'a str,
    tower: Tower,
}

impl Parser<'_> {
    fn take(&mut self, token: &str) -> bool {
        let after = self.rest.trim_start().strip_prefix(token);
        self.rest = after.unwrap_or(self.rest);
        after.is_some()
    }

    fn checked(&self, value: Element) -> Parsed {
        let limit = MAX_BITS
            .get(self.tower.height())
            .ok_or("it has more than five different square roots")?;
        let is_short = |x: &Element| tower::bits(x).max(tower::denominator(x).bits()) <= *limit;
        (is_short(&value) && self.tower.radicands().iter().all(is_short))
            .then_some(value)
            .ok_or(TOO_LONG)
    }

    fn sum(&mut self, depth: usize) -> Parsed {
        let mut value = self.product(depth)?;
        loop {
            value = if self.take("+") {
                tower::sum(&value, &self.product(depth)?)
            } else if self.take("-") {
                tower::difference(&value, &self.product(depth)?)
            } else {
                return Ok(value);
            };
            value = self.checked(value)?;
        }
    }

    fn product(&mut self, depth: usize) -> Parsed {
        let mut value = self.factor(depth)?;
        loop {
            value = if self.take("*") || self.rest.trim_start().starts_with("sqrt") {
                let factor = self.factor(depth)?;
                self.tower.product(&value, &factor)
            } else if self.take("/") {
                let divisor = Some(self.factor(depth)?).filter(|x| !tower::is_zero(x));
                self.tower
                    .quotient(&value, &divisor.ok_or("it divides by zero")?)
            } else {
                return Ok(value);
            };
            value = self.checked(value)?;
        }
    }

    fn factor(&mut self, depth: usize) -> Parsed {
        if depth > MAX_DEPTH {
            return Err("it is nested too deeply");
        } else if self.take("-") {
            return Ok(tower::scaled(
                &self.factor(depth + 1)?,
                &-BigRational::one(),
            ));
        } else if self.take("+") {
            return self.factor(depth + 1);
        }
        let is_root = self.take("sqrt");
        if !self.take("(") {
            return if is_root {
                Err("`sqrt` needs brackets")
            } else {
                self.number()
            };
        }
        let value = self.sum(depth + 1)?;
        if !self.take(")") {
            return Err("a bracket is not closed");
        } else if !is_root {
            return Ok(value);
        } else if self.tower.sign(&value).is_lt() {
            return Err("it takes the square root of a negative number");
        }
        let root = self.tower.square_root(value);
        self.checked(root)
    }

    fn number(&mut self) -> Parsed {
        let text = self.rest.trim_start();
        let belongs = |&(at, c): &(usize, char)| {
            c.is_ascii_digit()
                || ".eE".contains(c)
                || "+-".contains(c) && text[..at].ends_with(['e', 'E'])
        };
        let (digits, rest) = text.split_at(text.char_indices().take_while(belongs).count());
        self.rest = rest;
        match decimal::parse(digits, LIMITS) {
            Ok(number) => self.checked(vec![number.to_rational()]),
            Err(Refusal::Digits | Refusal::Exponent) => {
                Err("a number may have 1000 digits, and an exponent up to 1000")
            }
            Err(_) => Err("a number is expected"),
        }
    }
}
