//! What a row asks, and how it is to be answered.

use std::fmt;

use num_rational::Ratio;
use serde::{Deserialize, Serialize};

use super::lists::probability_text;
use super::matrix_kind::MatrixKind;
pub use crate::classes::draw::FAIR;
use crate::count::Engine;
use crate::error::{Error, Result};
use crate::format::Choice;
use crate::graph::Diagonal;
use crate::prove::{Bound, Property, Quantity, Question, Statistic};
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

/// What is asked of each graph.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Task {
    pub topic: Topic,
    /// The probability that each sign is negative. Only [`FAIR`] signs can be counted.
    pub negative: Ratio<u64>,
    pub matrix: MatrixKind,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Topic {
    Property(Question),
    Distribution(Quantity),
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
    /// Takes the place of `method` for distributions.
    pub distribution_method: Option<Method>,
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
            distribution_method: None,
            engine: Engine::Auto,
            design: Design::new(100_000),
            exact_budget: 1.0,
        }
    }
}

impl Settings {
    pub fn exact(engine: Engine) -> Self {
        Self {
            engine,
            ..Self::default()
        }
        .with_method(Method::Exact)
    }

    /// For properties and distributions alike.
    pub fn with_method(self, method: Method) -> Self {
        Self {
            method,
            distribution_method: Some(method),
            ..self
        }
    }

    /// The method that is asked for.
    pub fn method_for(&self, task: &Task) -> Method {
        match task.topic {
            Topic::Property(_) => self.method,
            Topic::Distribution(_) => self.distribution_method.unwrap_or(self.method),
        }
    }

    /// Whether a task is counted though `method` would allow a sample. Configs of format version 1
    /// rely on that for the two distributions that it had.
    pub fn prefers_counting(&self, task: &Task) -> bool {
        let is_old = |quantity: &Quantity| {
            matches!(
                quantity.statistic(),
                Statistic::Determinant | Statistic::Rank
            )
        };
        self.distribution_method.is_none() && task.quantity().is_some_and(is_old)
    }

    pub fn design_for(&self, task: &Task) -> Design {
        let mut design = self.design;
        design.negative = task.negative;
        // It judges only bounds on eigenvalues.
        design.lanczos &= task
            .quantity()
            .is_none_or(|asked| asked.statistic().has_bins());
        design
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

impl From<Quantity> for Task {
    fn from(quantity: Quantity) -> Self {
        Topic::Distribution(quantity).into()
    }
}

impl From<Topic> for Task {
    fn from(topic: Topic) -> Self {
        Self {
            topic,
            negative: FAIR,
            matrix: MatrixKind::Adjacency,
        }
    }
}

impl Task {
    /// Each topic at each probability of a negative sign.
    pub fn all(
        topics: impl IntoIterator<Item = Topic>,
        negatives: &[Ratio<u64>],
        matrix: MatrixKind,
    ) -> Vec<Self> {
        let tasks = topics.into_iter().flat_map(|topic| {
            negatives.iter().map(move |&negative| Self {
                topic: topic.clone(),
                negative,
                matrix,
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

    /// `None` for a property.
    pub fn quantity(&self) -> Option<&Quantity> {
        match &self.topic {
            Topic::Property(_) => None,
            Topic::Distribution(quantity) => Some(quantity),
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
            Topic::Distribution(quantity) => quantity.statistic().name(),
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
        if self.matrix == MatrixKind::Laplacian {
            f.write_str(", laplacian")?;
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
    if let Some(property) = properties.iter().find(|property| property.takes_bound())
        && bounds.is_empty()
    {
        return Err(Error::input(format!(
            "the property `{property}` needs a bound, as in --bound 2.5"
        )));
    }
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

/// Refuses `bins` for a statistic that has none.
pub fn quantity(
    statistic: Statistic,
    diagonal: Option<Diagonal>,
    bins: Option<&[Bound]>,
) -> Result<Quantity> {
    let plain = diagonal
        .into_iter()
        .fold(Quantity::new(statistic), Quantity::with_diagonal);
    match bins {
        Some(edges) => plain.with_bins(edges.to_vec()),
        None => Ok(plain),
    }
}
