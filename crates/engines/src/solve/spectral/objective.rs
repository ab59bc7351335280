//! The two values of a signing that a search can make small.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result};
use crate::prove::Sides;
/// What [`minimize`](crate::minimize) makes small.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Objective {
    /// The spectral radius, max |λ|.
    #[default]
    Radius,
    /// The largest eigenvalue.
    Largest,
}

impl Objective {
    pub(crate) fn sides(self) -> Sides {
        match self {
            Self::Radius => Sides::Both,
            Self::Largest => Sides::Upper,
        }
    }
}

impl FromStr for Objective {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "radius" => Ok(Self::Radius),
            "largest" => Ok(Self::Largest),
            _ => Err(Error::input(format!(
                "the objective is `radius` or `largest`, not `{text}`"
            ))),
        }
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Radius {
            "radius"
        } else {
            "largest"
        })
    }
}
