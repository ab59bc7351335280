//! The user's choice among the ways to count.

use crate::choice::Choice;

/// Which engines a plan may use. The answer is the same for all.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Engine {
    /// The fastest by the cost model.
    #[default]
    Auto,
    /// The same, with the orbits of a subgraph of another order: a check that shares no start.
    SecondSplit,
    /// The same, with symmetry off.
    NoSymmetry,
    /// Plain exact arithmetic on every switching class.
    Reference,
}

impl Choice for Engine {
    /// From the fastest to the plainest.
    const ALL: &[Self] = &[
        Self::Auto,
        Self::SecondSplit,
        Self::NoSymmetry,
        Self::Reference,
    ];

    fn spellings(self) -> &'static [&'static str] {
        match self {
            Self::Auto => &["auto"],
            Self::SecondSplit => &["second-split"],
            Self::NoSymmetry => &["no-symmetry"],
            Self::Reference => &["reference"],
        }
    }

    fn help(self) -> Option<&'static str> {
        Some(match self {
            Self::Auto => "The fastest by the cost model",
            Self::SecondSplit => "The next fastest use of symmetry, to check a long count",
            Self::NoSymmetry => "The kernels, with symmetry off",
            Self::Reference => "Plain exact arithmetic on every switching class",
        })
    }
}
