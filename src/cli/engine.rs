//! The values of `--engine`.

use clap::builder::PossibleValue;

use crate::count::Engine;

impl clap::ValueEnum for Engine {
    fn value_variants<'a>() -> &'a [Self] {
        &[
            Self::Auto,
            Self::SecondSplit,
            Self::NoSymmetry,
            Self::Reference,
        ]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let (name, help) = match self {
            Self::Auto => ("auto", "The fastest by the cost model"),
            Self::SecondSplit => (
                "second-split",
                "The next fastest use of symmetry, to check a long count",
            ),
            Self::NoSymmetry => ("no-symmetry", "The kernels, with symmetry off"),
            Self::Reference => (
                "reference",
                "Plain exact arithmetic on every switching class",
            ),
        };
        Some(PossibleValue::new(name).help(help))
    }
}
