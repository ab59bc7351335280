//! Which entries of a matrix take signs.

use std::{fmt, str::FromStr};

use super::matrix::Matrix;
use crate::error::{Error, Result};

/// Whether a signing may negate diagonal entries.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Diagonal {
    /// Diagonal entries take signs like any others.
    Signed,
    /// Diagonal entries stay as they are.
    Fixed,
}

impl Diagonal {
    /// The edges that take a sign: a matrix has 2 to the power of their number signings.
    #[doc(hidden)]
    pub fn signable_edges(self, matrix: &Matrix) -> impl Iterator<Item = usize> + '_ {
        (0..matrix.size()).filter(move |&edge| self == Self::Signed || !matrix.is_loop(edge))
    }
}

impl FromStr for Diagonal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "signed" => Ok(Self::Signed),
            "fixed" => Ok(Self::Fixed),
            _ => Err(Error::input(format!(
                "the diagonal is `signed` or `fixed`, not `{text}`"
            ))),
        }
    }
}

impl fmt::Display for Diagonal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Signed {
            "signed"
        } else {
            "fixed"
        })
    }
}
