//! The listing as its users see it: an iterator of classes, each with one signing and its size.

use std::{fmt, str::FromStr};

use num_bigint::BigUint;
use num_traits::One;

use super::stream::{Batches, Found, Pace};
use super::{isomorphism, switching};
use crate::classes::function::Verdict;
use crate::error::{Error, Result, suggestion};
use crate::graph::{Adjacency, Diagonal, Forest, Matrix};
use crate::prove::{Query, Question};

/// Which signings count as the same.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum UpTo {
    /// Every signing is a class of its own.
    Nothing,
    /// Those that differ by negating the rows and columns of some vertices.
    #[default]
    Switching,
    /// Those that differ by switching and an automorphism of the matrix. An automorphism keeps the
    /// magnitudes of the entries that take signs, and the values of those that do not.
    Isomorphism,
}

impl UpTo {
    const NAMED: [(&str, Self); 3] = [
        ("switching", Self::Switching),
        ("isomorphism", Self::Isomorphism),
        ("nothing", Self::Nothing),
    ];
}

impl FromStr for UpTo {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let named = Self::NAMED.into_iter().find(|&(name, _)| name == text);
        named.map(|(_, up_to)| up_to).ok_or_else(|| {
            let hint = suggestion(text, &Self::NAMED.map(|(name, _)| name));
            Error::input(format!("signings cannot be listed up to `{text}`; {hint}"))
        })
    }
}

impl fmt::Display for UpTo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut named = Self::NAMED.into_iter().filter(|(_, up_to)| up_to == self);
        named.try_for_each(|(name, _)| f.write_str(name))
    }
}

/// Which signings to list.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Wanted {
    /// All of them, with the diagonal signed or fixed.
    All(Diagonal),
    /// Those that have a property. The question says whether the diagonal takes signs.
    With(Question),
}

/// A class of signings.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Class {
    /// One of its signings, for [`Matrix::signed`]: whether each edge is negated.
    pub negative: Vec<bool>,
    /// How many signings it holds.
    pub signings: BigUint,
    /// True if the property could be neither proved nor refuted, as where an eigenvalue cannot be
    /// told apart from the bound `cover`.
    pub undecided: bool,
}

/// Lists each class of signings of `matrix` once, in an order that depends on the arguments alone.
///
/// Classes are found as they are asked for, in batches that grow from one and use all threads. So
/// the start of a list comes quickly however long it is, and memory stays bounded. Fails only where
/// the question's bound cannot be computed.
///
/// ```
/// # mod signings { pub use {signings_engines::api::*, signings_formats::api::Family}; }
/// use signings::{Diagonal, Family, Property, Question, UpTo, Wanted, enumerate};
/// let petersen = "petersen".parse::<Family>()?.generate(1, 0)?;
/// let all = enumerate(&petersen, UpTo::Isomorphism, &Wanted::All(Diagonal::Signed))?;
/// assert_eq!(all.count(), 6);
///
/// let ramanujan = Wanted::With(Question::new(Property::Ramanujan)?);
/// let classes = enumerate(&petersen, UpTo::Isomorphism, &ramanujan)?;
/// assert_eq!(classes.map(|class| class.signings).sum::<signings::BigUint>(), 31744u32.into());
/// # Ok::<(), signings::Error>(())
/// ```
pub fn enumerate(matrix: &Matrix, up_to: UpTo, wanted: &Wanted) -> Result<Listing> {
    let (diagonal, query) = match wanted {
        Wanted::All(diagonal) => (*diagonal, None),
        Wanted::With(question) => (question.diagonal(), Some(question.pose(matrix)?)),
    };
    Ok(Listing::new(matrix, up_to, diagonal, query.as_ref()))
}

/// The iterator that [`enumerate()`] gives. It borrows nothing, and can be sent to another thread.
pub struct Listing {
    batches: Batches,
    ready: std::vec::IntoIter<Class>,
    /// The edges that take signs and are negative in the input.
    given_negative: Vec<usize>,
    /// Each member of what is found stands for 2 to this power signings.
    shift: usize,
}

impl Listing {
    /// All classes, or those that meet a `query` posed of `matrix` with the same `diagonal`.
    #[doc(hidden)]
    pub fn new(matrix: &Matrix, up_to: UpTo, diagonal: Diagonal, query: Option<&Query>) -> Self {
        debug_assert!(query.is_none_or(|query| query.diagonal == diagonal));
        let positive = matrix.made_positive(diagonal == Diagonal::Signed);
        let list = match up_to {
            UpTo::Isomorphism => isomorphism::list(&positive, diagonal, query),
            UpTo::Switching | UpTo::Nothing => switching::list(&positive, diagonal, query),
        };
        let forest = Forest::new(matrix);
        let (batches, shift) = match up_to {
            UpTo::Nothing => (switched(list(), matrix, &forest), 0),
            UpTo::Switching | UpTo::Isomorphism => (list(), forest.size()),
        };
        let signable = diagonal.signable_edges(matrix);
        Self {
            batches,
            ready: Vec::new().into_iter(),
            given_negative: signable.filter(|&edge| matrix.is_negative(edge)).collect(),
            shift,
        }
    }

    /// The next classes, or `None` at the end. Unlike `next`, this returns after a short stretch of
    /// the search even if that found nothing, so that a caller can stop a long one.
    pub fn next_batch(&mut self) -> Option<Vec<Class>> {
        if self.ready.len() > 0 {
            return Some(self.ready.by_ref().collect());
        }
        let class = |mut found: Found| {
            self.given_negative
                .iter()
                .for_each(|&edge| found.negative[edge] ^= true);
            Class {
                negative: found.negative,
                signings: found.size << self.shift,
                undecided: found.verdict == Verdict::Undecided,
            }
        };
        Some(self.batches.next()?.into_iter().map(class).collect())
    }
}

impl Iterator for Listing {
    type Item = Class;

    fn next(&mut self) -> Option<Class> {
        while self.ready.len() == 0 {
            self.ready = self.next_batch()?.into_iter();
        }
        self.ready.next()
    }
}

impl fmt::Debug for Listing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Listing").finish_non_exhaustive()
    }
}

/// Every signing of each switching class. The sets of switched vertices follow a Gray code, and
/// leave out one vertex of each component.
fn switched(mut classes: Batches, matrix: &Matrix, forest: &Forest) -> Batches {
    let adjacency = Adjacency::new(matrix);
    let vertices = Vec::from_iter(forest.components.iter().flat_map(|own| &own[1..]).copied());
    let (mut pace, mut step) = (Pace::new(matrix.size(), 1 << 14), 0u128);
    let mut waiting = std::collections::VecDeque::<Found>::new();
    Box::new(std::iter::from_fn(move || {
        if waiting.is_empty() {
            waiting.extend(classes.next()?);
        }
        let signings = std::iter::from_fn(|| {
            let found = waiting.front_mut()?;
            debug_assert!(found.size.is_one());
            step += 1;
            let Some(&u) = vertices.get(step.trailing_zeros() as usize) else {
                step = 0;
                return waiting.pop_front();
            };
            let signing = found.clone();
            for (_, edge) in adjacency.arcs(u).filter(|&(v, _)| v != u) {
                found.negative[edge] ^= true;
            }
            Some(signing)
        });
        Some(signings.take(pace.step()).collect())
    }))
}
