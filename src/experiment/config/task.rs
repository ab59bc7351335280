//! What a row asks, and how it is to be answered.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::count::{Engine, Statistic};
use crate::error::{Error, Result, suggestion};
use crate::exact::{Diagonal, Question};
use crate::sample::Design;

pub const METHODS: [(&str, Method); 3] = [
    ("auto", Method::Auto),
    ("exact", Method::Exact),
    ("sample", Method::Sample),
];
/// From the fastest to the plainest.
pub const ENGINES: [(&str, Engine); 3] = [
    ("auto", Engine::Auto),
    ("no-symmetry", Engine::NoSymmetry),
    ("reference", Engine::Reference),
];

/// What is asked of each graph.
#[derive(Debug, Clone, PartialEq)]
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

impl fmt::Display for Task {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())?;
        match self {
            Self::Property(question) => question.bound().map_or(Ok(()), |t| write!(f, " ≤ {t}")),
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

/// The choice of this name.
pub fn choice<T: Copy>(name: &str, choices: &[(&str, T)]) -> Result<T> {
    let found = choices.iter().find(|(known, _)| *known == name);
    found.map(|&(_, choice)| choice).ok_or_else(|| {
        let known = Vec::from_iter(choices.iter().map(|&(known, _)| known));
        Error::input(format!("`{name}` is unknown; {}", suggestion(name, &known)))
    })
}
