//! A property with its threshold settled.

use super::threshold::Threshold;
use crate::graph::Diagonal;

/// What a signed matrix must meet. It can be asked of the components one by one.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Criterion {
    Invertible,
    Singular,
    Within(Threshold),
}

impl Criterion {
    pub fn threshold(&self) -> Option<&Threshold> {
        match self {
            Self::Within(threshold) => Some(threshold),
            Self::Invertible | Self::Singular => None,
        }
    }
}

/// A question as it is posed of one matrix.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Query {
    pub criterion: Criterion,
    pub diagonal: Diagonal,
}
