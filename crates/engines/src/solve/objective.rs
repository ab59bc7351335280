//! The values of a signing that a search can make small or large.

use std::fmt;
use std::ops::Neg;
use std::str::FromStr;

use crate::error::{Error, Result, suggestion};
use crate::graph::Diagonal;
use crate::prove::Sides;

/// What [`minimize`](crate::api::minimize) makes small, and [`maximize`](crate::api::maximize) large.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Objective {
    /// The spectral radius, max |λ|.
    #[default]
    Radius,
    /// The largest eigenvalue.
    Largest,
    /// The absolute value of the determinant.
    Determinant,
    /// The rank.
    Rank,
    /// The fewest negative edges over all switchings.
    Frustration,
}

impl Objective {
    const ALL: [Self; 5] = [
        Self::Radius,
        Self::Largest,
        Self::Determinant,
        Self::Rank,
        Self::Frustration,
    ];

    fn name(self) -> &'static str {
        match self {
            Self::Radius => "radius",
            Self::Largest => "largest",
            Self::Determinant => "determinant",
            Self::Rank => "rank",
            Self::Frustration => "frustration",
        }
    }

    /// `None` unless it is an eigenvalue.
    #[doc(hidden)]
    pub fn sides(self) -> Option<Sides> {
        match self {
            Self::Radius => Some(Sides::Both),
            Self::Largest => Some(Sides::Upper),
            _ => None,
        }
    }

    /// The default, which is that of its distribution.
    #[doc(hidden)]
    pub fn diagonal(self) -> Diagonal {
        self.sides().map_or(Diagonal::Signed, |_| Diagonal::Fixed)
    }
}

impl FromStr for Objective {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let found = Self::ALL.into_iter().find(|own| own.name() == text);
        found.ok_or_else(|| {
            let hint = suggestion(text, &Self::ALL.map(Self::name));
            Error::input(format!("unknown objective `{text}`; {hint}"))
        })
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Least,
    Greatest,
}

impl Direction {
    /// The less the better.
    pub fn cost<T: Neg<Output = T>>(self, value: T) -> T {
        match self {
            Self::Least => value,
            Self::Greatest => -value,
        }
    }
}
