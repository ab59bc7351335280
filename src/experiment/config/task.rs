//! What a row asks, and how it is to be answered.

use std::fmt;

use num_rational::Ratio;
use serde::{Deserialize, Serialize};

use super::lists::probability_text;
pub use crate::classes::draw::FAIR;
use crate::count::{Engine, Statistic};
use crate::error::{Error, Result, suggestion};
use crate::format::Choice;
use crate::graph::Diagonal;
use crate::prove::{Bound, Property, Question};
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
pub struct Task {
    pub topic: Topic,
    /// The probability that each sign is negative. Only [`FAIR`] signs can be counted.
    pub negative: Ratio<u64>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Topic {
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
    /// Its `negative` is not used: each task has its own.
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

    pub fn design_for(&self, task: &Task) -> Design {
        Design {
            negative: task.negative,
            ..self.design
        }
    }

    pub fn samples_plainly(&self) -> bool {
        self.engine == Engine::Reference && !self.design.lanczos
    }
}

impl From<Question> for Task {
    fn from(question: Question) -> Self {
        Topic::Property(question).into()
    }
}

impl From<Topic> for Task {
    fn from(topic: Topic) -> Self {
        Self {
            topic,
            negative: FAIR,
        }
    }
}

impl Task {
    /// Each topic at each probability of a negative sign.
    pub fn all(topics: impl IntoIterator<Item = Topic>, negatives: &[Ratio<u64>]) -> Vec<Self> {
        let tasks = topics.into_iter().flat_map(|topic| {
            negatives.iter().map(move |&negative| Self {
                topic: topic.clone(),
                negative,
            })
        });
        tasks.collect()
    }

    /// `None` for a distribution.
    pub fn question(&self) -> Option<&Question> {
        match &self.topic {
            Topic::Property(question) => Some(question),
            Topic::Distribution(..) => None,
        }
    }

    /// Whether all signings are equally likely.
    pub fn is_fair(&self) -> bool {
        self.negative.into_raw() == FAIR.into_raw()
    }

    /// The property or statistic.
    pub fn name(&self) -> &'static str {
        match &self.topic {
            Topic::Property(question) => question.property().name(),
            Topic::Distribution(statistic, _) => statistic.name(),
        }
    }
}

/// With `{:#}`, a bound is shown as it was typed.
impl fmt::Display for Task {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())?;
        if let Some(question) = self.question() {
            let relation = if question.is_strict() { '<' } else { '≤' };
            match question.bound() {
                Some(bound) if f.alternate() => write!(f, " {relation} {}", bound.as_typed())?,
                Some(bound) => write!(f, " {relation} {bound}")?,
                None if question.is_strict() => f.write_str(", strict")?,
                None => {}
            }
        }
        if !self.is_fair() {
            write!(f, ", negative {}", probability_text(self.negative))?;
        }
        Ok(())
    }
}

/// Each property in turn, and at each of the bounds if it takes one.
pub fn questions(
    properties: &[Property],
    bounds: &[Bound],
    diagonal: Option<Diagonal>,
    strict: bool,
) -> Result<Vec<Question>> {
    let asked = properties.iter().flat_map(|&property| {
        let bounds = if property.takes_bound() { bounds } else { &[] };
        let bounds = bounds
            .iter()
            .map(Some)
            .chain(bounds.is_empty().then_some(None));
        bounds.map(move |bound| Question::from_options(property, bound, diagonal))
    });
    asked
        .map(|question| Ok(question?.with_strict(strict)))
        .collect()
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
