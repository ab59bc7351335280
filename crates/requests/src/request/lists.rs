//! The values that may be swept as a list or a range, for a config and the command line alike.

use std::collections::HashSet;
use std::hash::Hash;

use num_rational::{BigRational, Ratio};
use num_traits::ToPrimitive;

use crate::error::{Error, Result};
use crate::family::Value;
use crate::format::{number, quoted};
use crate::prove::Bound;

/// Each keeps the spelling that it was given in.
pub fn bounds(value: &Value) -> Result<Vec<Bound>> {
    distinct(words(value)?, str::parse)
}

/// The probabilities of a negative sign.
pub fn probabilities(value: &Value) -> Result<Vec<Ratio<u64>>> {
    match distinct(words(value)?, probability)? {
        none if none.is_empty() => Err(Error::input("the list is empty")),
        some => Ok(some),
    }
}

pub fn probability(text: &str) -> Result<Ratio<u64>> {
    let exact = number::parse(text.trim()).map(|number| number.to_rational());
    let unit = BigRational::default()..=BigRational::from_integer(1.into());
    let refuse = |what| Error::input(format!("{} {what}", quoted(text)));
    let exact = exact.ok().filter(|exact| unit.contains(exact));
    let exact = exact.ok_or_else(|| refuse("is no probability from 0 to 1, like 0.1 or 1/3"))?;
    let terms = exact.numer().to_u64().zip(exact.denom().to_u64());
    terms
        .map(Ratio::from)
        .ok_or_else(|| refuse("has a denominator above 10^19"))
}

/// A decimal where one is exact, and else a fraction.
pub fn probability_text(p: Ratio<u64>) -> String {
    match p.into_raw() {
        // Nearly every row of a table has this one.
        (1, 2) => "0.5".to_owned(),
        (top, bottom) => number::write(&BigRational::new(top.into(), bottom.into())),
    }
}

fn words(value: &Value) -> Result<Vec<String>> {
    Ok(match value {
        Value::String(text) => vec![text.clone()],
        Value::List(items) => items
            .iter()
            .map(words)
            .collect::<Result<Vec<_>>>()?
            .concat(),
        Value::Range(_) => {
            let mut points = Vec::new();
            value.clone().expand(&mut points)?;
            points.iter().map(Value::to_string).collect()
        }
        other => vec![other.to_string()],
    })
}

fn distinct<T: Clone + Eq + Hash>(
    names: Vec<String>,
    parse: impl Fn(&str) -> Result<T>,
) -> Result<Vec<T>> {
    let mut seen = HashSet::new();
    let parsed = names.iter().map(|name| match parse(name)? {
        item if seen.insert(item.clone()) => Ok(item),
        _ => Err(Error::input(format!("`{name}` is listed twice"))),
    });
    parsed.collect()
}
