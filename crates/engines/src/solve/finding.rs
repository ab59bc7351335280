//! What `find` answers, and what its answer rests on.

use std::fmt;

use num_bigint::BigInt;

use crate::graph::DeficientSet;

/// Whether some signing has the property.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Answer {
    /// One has, and that is proved.
    Yes,
    /// None has, and that is proved.
    No,
    /// The budget did not settle it.
    Unknown,
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Yes => "yes",
            Self::No => "no",
            Self::Unknown => "unknown",
        })
    }
}

/// What an [`Answer`] rests on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Proof {
    /// The signing that comes with the answer.
    Signing,
    /// A perfect 2-matching: an invertible signing exists, though none is given.
    TwoMatching,
    /// The independent set that comes with the answer: every signing is singular.
    IndependentSet,
    /// No signing changes the determinant modulo 2, or 4, and there it is not zero.
    Parity,
    /// The magnitudes of the entries decide, whatever their signs.
    Magnitudes,
    /// A complete search.
    Search,
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Signing => "signing",
            Self::TwoMatching => "2-matching",
            Self::IndependentSet => "independent-set",
            Self::Parity => "parity",
            Self::Magnitudes => "magnitudes",
            Self::Search => "search",
        })
    }
}

/// The answer of [`find`](crate::find), with its witnesses.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// Whether some signing has the property.
    pub answer: Answer,
    /// What the answer rests on, unless it is unknown.
    pub proof: Option<Proof>,
    /// The signing, as [`Matrix::signed`](crate::Matrix::signed) takes it: for each edge, whether its entry is negated.
    /// Every yes has one, except one that rests on [`Proof::TwoMatching`].
    pub negative: Option<Vec<bool>>,
    /// With [`Proof::IndependentSet`], the set.
    pub deficient_set: Option<DeficientSet>,
    /// For a singular signing, the non-zero entries of an integer vector in its kernel, if the
    /// budget covers finding one.
    pub kernel: Option<Vec<(usize, BigInt)>>,
}

impl Finding {
    pub(super) const UNKNOWN: Self = Self {
        answer: Answer::Unknown,
        proof: None,
        negative: None,
        deficient_set: None,
        kernel: None,
    };

    pub(super) fn proved(answer: Answer, proof: Proof) -> Self {
        Self {
            answer,
            proof: Some(proof),
            ..Self::UNKNOWN
        }
    }

    pub(super) fn signing(negative: Vec<bool>) -> Self {
        Self {
            negative: Some(negative),
            ..Self::proved(Answer::Yes, Proof::Signing)
        }
    }
}
