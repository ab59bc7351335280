//! How the sum of all tallies of a count becomes its answer. This is plain data with a text form, so
//! that a stored tally can be finished without the plan that made it.

use std::{fmt, str::FromStr};

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{CheckedSub, One, Signed, ToPrimitive, Zero};

use super::frequencies::Frequencies;
use super::join::{Classes, VALUE_BYTES, joined, repeated};
use super::outcome::{Count, Outcome};
use super::tally::Tally;
use crate::budget::room_for;
use crate::classes::code;
use crate::classes::decoder::{ValueDecoder, fraction};
use crate::classes::function::{UNDECIDED, VERDICTS, ValueKind, Verdict};
use crate::classes::variety::{polynomial_bytes, too_many_values};
use crate::error::{Error, Result};
use crate::kernels::units::Cover;
use crate::prove::Value;

/// No matrix that fits in memory has more signs.
const MAX_SIGNS: usize = 1 << 32;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Recipe {
    pub(super) kind: ValueKind,
    /// What multiplies the factors' verdicts or determinants, or is added to their ranks or inertias.
    pub(super) constant: BigRational,
    /// There are 2^`signs` signings, of which 2^`considered` are not ruled out at sight.
    pub(super) signs: usize,
    pub(super) considered: usize,
    /// Whether to count the signings that fail.
    pub(super) complement: bool,
    /// What the values stand for, unless they are verdicts, determinants or ranks.
    pub(super) decoder: Option<ValueDecoder>,
    /// One for each factor of the tally.
    pub(super) factors: Vec<Reading>,
    /// The count, where it was found without any unit.
    pub(super) known: Option<BigUint>,
}

/// How to read the tally of a factor with 2^`rank` classes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Reading {
    pub rank: usize,
    pub copies: usize,
    pub values: Values,
    /// One, or one for each edge.
    pub covers: Vec<Cover>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Values {
    /// Those that the whole has.
    Plain,
    /// The ranks of a bipartite matrix, which give its inertias.
    Ranks,
    /// Each names an edge of bins and a verdict. The lowest bin has this place.
    Edges(usize),
}

impl Recipe {
    /// The answer, from the sum of the tallies of all units. Fails if they miss or repeat a class.
    pub fn finish(&self, tally: &Tally) -> Result<Outcome> {
        if let Some(count) = &self.known {
            let total = BigUint::one() << self.signs;
            return Ok(Outcome::Count(Count::new(
                count.clone(),
                total,
                BigUint::ZERO,
            )));
        }
        let (kind, constant) = (self.kind, &self.constant);
        let mut all = Classes::from([(kind.neutral(), BigUint::one())]);
        let (mut entries, mut open) = (tally.iter().peekable(), self.considered);
        for (factor, index) in self.factors.iter().zip(0..) {
            let own = std::iter::from_fn(|| entries.next_if(|entry| entry.0 == index));
            let own = own.map(|(_, value, classes)| (value.clone(), classes.clone()));
            let own = factor.classes(own.collect()).ok_or_else(incomplete)?;
            if kind == ValueKind::Bin && own.contains_key(&UNDECIDED.into()) {
                return Err(Error::failure(
                    "an eigenvalue is so near the edge of a bin that the proof does not fit in memory",
                ));
            }
            let own = repeated(kind, own, factor.copies)?;
            all = if index == 0 {
                own
            } else {
                joined(kind, &all, &own)?
            };
            open -= factor.rank * factor.copies;
        }
        if entries.next().is_some() {
            return Err(incomplete());
        }
        let bits = self.considered as u64 + constant.numer().bits() + constant.denom().bits();
        let bytes = match (kind, all.keys().next()) {
            (ValueKind::Spectrum(width), Some(code)) => {
                polynomial_bytes(code.bits() as usize / 8 / width, width)
            }
            _ => VALUE_BYTES,
        };
        room_for(all.len() as u64, bytes + bits / 8).map_err(|_| too_many_values())?;
        if let (ValueKind::Spectrum(_), Some(decoder)) = (kind, &self.decoder) {
            let codes = all
                .into_iter()
                .map(|(code, classes)| (code, classes << open));
            return Ok(Outcome::Frequencies(Frequencies::Spectra(
                decoder.clone().into(),
                codes.collect(),
            )));
        }
        let signings = all.into_iter().map(|(value, classes)| {
            let value = match kind {
                ValueKind::Rank | ValueKind::Inertia | ValueKind::Bin => constant + value,
                _ => fraction(value * constant.numer(), constant.denom().clone()),
            };
            (value, classes << open)
        });
        let mut histogram = Vec::from_iter(signings);
        if kind == ValueKind::Verdict {
            return Ok(Outcome::Count(self.count(&histogram)));
        } else if constant.is_negative() {
            histogram.reverse();
        }
        let rows = histogram.into_iter();
        Ok(Outcome::Frequencies(match &self.decoder {
            None => rows.map(|(x, count)| (Value::Number(x), count)).collect(),
            Some(decoder) => Frequencies::Values(
                decoder.rows(rows.map(|(code, count)| (code.into_raw().0, count))),
            ),
        }))
    }

    fn count(&self, verdicts: &[(BigRational, BigUint)]) -> Count {
        let with = |verdict: Verdict| {
            let found = verdicts
                .iter()
                .find(|(value, _)| *value.numer() == verdict.into());
            found.map_or(BigUint::ZERO, |(_, signings)| signings.clone())
        };
        let (total, undecided) = (BigUint::one() << self.signs, with(Verdict::Undecided));
        let count = match with(Verdict::Holds) {
            holding if self.complement => &total - holding - &undecided,
            holding => holding,
        };
        Count::new(count, total, undecided)
    }
}

fn incomplete() -> Error {
    Error::failure("the units of a count do not add up to all its switching classes")
}

impl Reading {
    /// The number of classes with each value of the whole. `None` unless the tally has all alike.
    pub fn classes(&self, tally: Classes) -> Option<Classes> {
        let Values::Edges(first) = self.values else {
            let whole = self.whole(tally, *self.covers.first()?)?;
            if self.values == Values::Plain {
                return Some(whole);
            }
            let inertia =
                |rank: BigInt| Some(code::of_inertia(rank.to_usize()? / 2, rank.to_usize()? / 2));
            return whole
                .into_iter()
                .map(|(rank, number)| Some((inertia(rank)?, number)))
                .collect();
        };
        let mut classes = Classes::new();
        let (all, mut below) = (BigUint::one() << self.rank, BigUint::ZERO);
        for (edge, &cover) in self.covers.iter().enumerate() {
            let mut own = Classes::new();
            for verdict in 0..VERDICTS {
                if let Some(number) = tally.get(&(VERDICTS * edge + verdict).into()) {
                    own.insert(verdict.into(), number.clone());
                }
            }
            let mut own = self.whole(own, cover)?;
            if own.contains_key(&Verdict::Undecided.into()) {
                classes.clear();
                classes.insert(UNDECIDED.into(), all);
                return Some(classes);
            }
            let holding = own.remove(&Verdict::Holds.into()).unwrap_or_default();
            classes.insert((first + edge).into(), holding.checked_sub(&below)?);
            below = holding;
        }
        classes.insert((first + self.covers.len()).into(), all - below);
        Some(classes)
    }

    /// The tally with each class counted once, if it covers them all.
    fn whole(&self, mut tally: Classes, cover: Cover) -> Option<Classes> {
        let all = BigUint::one() << self.rank;
        match cover {
            Cover::Times(1) => {}
            Cover::Times(scale) => {
                for number in tally.values_mut() {
                    let (classes, rest) = number.div_rem(&scale.into());
                    *number = rest.is_zero().then_some(classes)?;
                }
            }
            Cover::Survivors(units) => {
                tally
                    .remove(&Verdict::Fails.into())
                    .filter(|own| *own == units.into())?;
                let failing = all.checked_sub(&tally.values().sum())?;
                tally.insert(Verdict::Fails.into(), failing);
            }
        }
        (tally.values().sum::<BigUint>() == all).then_some(tally)
    }
}

/// A line for each fact, after the version of this form.
impl fmt::Display for Recipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = match self.kind {
            ValueKind::Verdict if self.complement => "failing",
            ValueKind::Verdict => "holding",
            ValueKind::Determinant => "determinant",
            ValueKind::Rank => "rank",
            ValueKind::Inertia => "inertia",
            ValueKind::Spectrum(width) => &format!("spectrum {width}"),
            ValueKind::Bin => "bin",
        };
        let (signs, considered, constant) = (self.signs, self.considered, &self.constant);
        write!(
            f,
            "recipe 1\n{kind}\nsigns {signs} {considered}\nconstant {constant}"
        )?;
        if let Some(count) = &self.known {
            write!(f, "\ncount {count}")?;
        }
        if let Some(decoder) = &self.decoder {
            let direction = if decoder.is_reversed { "down" } else { "up" };
            write!(
                f,
                "\nmatrix {} {} {direction}",
                decoder.order, decoder.multiple
            )?;
            for edge in &decoder.edges {
                write!(f, "\nedge {}", edge.as_typed().replace(['\n', '\r'], " "))?;
            }
        }
        for factor in &self.factors {
            let values = match factor.values {
                Values::Plain => "plain",
                Values::Ranks => "ranks",
                Values::Edges(first) => &format!("edges {first}"),
            };
            write!(f, "\nfactor {} {} {values}", factor.rank, factor.copies)?;
            for cover in &factor.covers {
                match cover {
                    Cover::Times(scale) => write!(f, " {scale}")?,
                    Cover::Survivors(units) => write!(f, " units:{units}")?,
                }
            }
        }
        Ok(())
    }
}

impl FromStr for Recipe {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.strip_prefix("recipe 1\n") {
            Some(text) => {
                read(text).ok_or_else(|| Error::input("the recipe of a count is damaged"))
            }
            None => Err(Error::input(
                "the recipe of a count is of an unknown version",
            )),
        }
    }
}

fn read(text: &str) -> Option<Recipe> {
    let number = |word: &str| word.parse().ok().filter(|&number| number < MAX_SIGNS);
    let (kind, facts) = text.split_once('\n')?;
    let mut recipe = Recipe {
        kind: match kind {
            "holding" | "failing" => ValueKind::Verdict,
            "determinant" => ValueKind::Determinant,
            "rank" => ValueKind::Rank,
            "inertia" => ValueKind::Inertia,
            "bin" => ValueKind::Bin,
            _ => ValueKind::Spectrum(number(kind.strip_prefix("spectrum ")?).filter(|&w| w > 0)?),
        },
        constant: BigRational::zero(),
        signs: 0,
        considered: 0,
        complement: kind == "failing",
        decoder: None,
        factors: Vec::new(),
        known: None,
    };
    let (mut open, mut has_constant) = (0usize, false);
    for line in facts.lines() {
        match Vec::from_iter(line.split(' '))[..] {
            ["signs", signs, considered] if recipe.factors.is_empty() => {
                recipe.signs = number(signs)?;
                open = number(considered).filter(|&considered| considered <= recipe.signs)?;
                recipe.considered = open;
            }
            ["constant", constant] => (recipe.constant, has_constant) = (ratio(constant)?, true),
            ["count", count] => recipe.known = Some(count.parse().ok()?),
            ["matrix", order, multiple, direction @ ("up" | "down")] => {
                recipe.decoder = Some(ValueDecoder {
                    kind: recipe.kind,
                    order: number(order)?,
                    multiple: ratio(multiple)?,
                    edges: Vec::new(),
                    is_reversed: direction == "down",
                });
            }
            ["edge", ..] => (recipe.decoder.as_mut()?.edges).push(line[4..].parse().ok()?),
            ["factor", rank, copies, ref rest @ ..] => {
                let (values, covers) = match rest {
                    ["plain", _] => (Values::Plain, &rest[1..]),
                    ["ranks", _] => (Values::Ranks, &rest[1..]),
                    ["edges", first, covers @ ..] => (Values::Edges(number(first)?), covers),
                    _ => return None,
                };
                let cover = |word: &&str| match word.strip_prefix("units:") {
                    Some(units) => units.parse().ok().map(Cover::Survivors),
                    None => word
                        .parse()
                        .ok()
                        .filter(|&scale| scale > 0)
                        .map(Cover::Times),
                };
                let (rank, copies) = (number(rank)?, number(copies).filter(|&n| n > 0)?);
                open = open.checked_sub(rank.checked_mul(copies)?)?;
                recipe.factors.push(Reading {
                    rank,
                    copies,
                    values,
                    covers: covers.iter().map(cover).collect::<Option<_>>()?,
                });
            }
            _ => return None,
        }
    }
    has_constant.then_some(recipe)
}

/// A fraction that was written in lowest terms, or need not be in them.
fn ratio(text: &str) -> Option<BigRational> {
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    let below = below.parse().ok().filter(BigInt::is_positive)?;
    Some(BigRational::new_raw(above.parse().ok()?, below))
}
