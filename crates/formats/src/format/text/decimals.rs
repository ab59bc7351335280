//! Decimal points and decimal commas: one file uses one of them, and `1,234` alone shows neither.

use super::fault::{Cause, Parsed, on, quoted, refuse};
use super::number;
use super::row::is_numeral;
use crate::algebra::decimal::{self, Number};
use crate::format::options::{DecimalMark, Delimiter};

pub struct Decimals {
    /// With the mark stated, the other one may group thousands.
    stated: Option<char>,
    /// The mark that may well group thousands, given the delimiter.
    suspect: char,
    used: Option<char>,
    is_proved: bool,
    doubt: Option<(u64, String)>,
}

impl Decimals {
    pub fn new(stated: Option<DecimalMark>, delimiter: Delimiter) -> Self {
        Self {
            stated: stated.map(|mark| if mark == DecimalMark::Comma { ',' } else { '.' }),
            suspect: match delimiter {
                Delimiter::Semicolon => '.',
                _ => ',',
            },
            used: None,
            is_proved: false,
            doubt: None,
        }
    }

    #[inline]
    pub fn parse(&mut self, field: &str, line: u64) -> Parsed<Number> {
        self.read(field, line)
            .map_err(|fault| fault.because(Cause::Number))
    }

    #[inline]
    fn read(&mut self, field: &str, line: u64) -> Parsed<Number> {
        let Some(at) = field.bytes().position(|byte| byte == b',' || byte == b'.') else {
            return number::parse_call(field).map_err(on(line));
        };
        let found = char::from(field.as_bytes()[at]);
        if field.ends_with([')', ']']) {
            return number::parse_call(field).map_err(on(line));
        }
        if let Some(mark) = self.stated {
            let other = if mark == ',' { '.' } else { ',' };
            let (whole, fraction) = field.split_once(mark).unwrap_or((field, ""));
            if field.contains(other) && (fraction.contains(other) || !is_grouped(whole, other)) {
                return refuse!(line =>
                    "{} is not a number with `{mark}` as decimal mark", quoted(field));
            }
            return number::parse(&field.replace(other, "").replace(mark, ".")).map_err(on(line));
        }
        let number = match found {
            ',' => number::parse(&field.replace(',', ".")),
            _ => number::parse(field),
        };
        if (number.is_err() && is_numeral(field) && field.matches([',', '.']).count() > 1)
            || (number.is_ok() && *self.used.get_or_insert(found) != found)
        {
            return unclear(line, field);
        }
        if found != self.suspect || !is_grouped(field, found) {
            self.is_proved = true;
        } else if self.doubt.is_none() {
            self.doubt = Some((line, field.into()));
        }
        number.or_else(|_| number::parse(field)).map_err(on(line))
    }

    pub fn finish(self) -> Parsed<()> {
        match self.doubt {
            Some((line, field)) if !self.is_proved => unclear(line, &field),
            _ => Ok(()),
        }
    }
}

fn unclear<T>(line: u64, field: &str) -> Parsed<T> {
    let field = quoted(field);
    let message =
        format!("the decimal mark of {field} is unclear; give --decimal comma or --decimal point");
    refuse(line, message).map_err(|fault| fault.because(Cause::Number))
}

/// Whether `text` is a whole number with `mark` between its thousands.
pub fn is_grouped(text: &str, mark: char) -> bool {
    let mut groups = decimal::split_sign(text).1.split(mark);
    let is_first = |group: &str| {
        group.len() <= 3 && !group.starts_with('0') && number::natural(group).is_some()
    };
    groups.next().is_some_and(is_first)
        && groups.all(|group| group.len() == 3 && number::natural(group).is_some())
}
