//! What a row asks, and how it is to be answered.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::count::{Engine, Statistic};
use crate::error::{Error, Result, suggestion};
use crate::format::Choice;
use crate::graph::Diagonal;
use crate::prove::Question;
use crate::sample::Design;

impl Choice for Method {
    const ALL: &[Self] = &[Self::Auto, Self::Exact, Self::Sample];

    fn spellings(self) -> &'static [&'static str] {
        match self {
            Self::Auto => &["auto"],
            Self::Exact => &["exact"],
            Self::Sample => &["sample"],
        }
    }
}

impl Choice for Engine {
    /// From the fastest to the plainest.
    const ALL: &[Self] = &[Self::Auto, Self::NoSymmetry, Self::Reference];

    fn spellings(self) -> &'static [&'static str] {
        match self {
            Self::Auto => &["auto"],
            Self::NoSymmetry => &["no-symmetry"],
            Self::Reference => &["reference"],
        }
    }
}

/// What is asked of each graph.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Task {
    Property(Question),
    Distribution(Statistic, Diagonal),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    Auto,
    Exact,
    Sample,
}

/// How tasks are to be answered.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Settings {
    pub method: Method,
    pub engine: Engine,
    pub design: Design,
    /// `Auto` counts exactly up to this many modelled core-seconds, even where sampling is cheaper.
    pub exact_budget: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            method: Method::Auto,
            engine: Engine::Auto,
            design: Design::new(100_000),
            exact_budget: 1.0,
        }
    }
}

impl Settings {
    pub fn exact(engine: Engine) -> Self {
        Self {
            method: Method::Exact,
            engine,
            ..Self::default()
        }
    }

    pub fn samples_plainly(&self) -> bool {
        self.engine == Engine::Reference && !self.design.lanczos
    }
}

impl Task {
    /// The property or statistic.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Property(question) => question.property().name(),
            Self::Distribution(Statistic::Determinant, _) => "determinant",
            Self::Distribution(Statistic::Rank, _) => "rank",
        }
    }
}

/// With `{:#}`, a bound is shown as it was typed.
impl fmt::Display for Task {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())?;
        match self {
            Self::Property(question) => match question.bound() {
                Some(bound) if f.alternate() => write!(f, " ≤ {}", bound.as_typed()),
                Some(bound) => write!(f, " ≤ {bound}"),
                None => Ok(()),
            },
            Self::Distribution(..) => Ok(()),
        }
    }
}

pub fn parse_statistic(name: &str) -> Result<Statistic> {
    match name {
        "determinant" => Ok(Statistic::Determinant),
        "rank" => Ok(Statistic::Rank),
        _ => {
            let hint = suggestion(name, &["determinant", "rank"]);
            Err(Error::input(format!(
                "unknown distribution `{name}`; {hint}"
            )))
        }
    }
}
