//! The keys that stand at the top of a config for all blocks, or in a block for that one.

use std::collections::HashSet;
use std::str::FromStr;

use num_traits::ToPrimitive;

use super::task::{Settings, Task, parse_statistic};
use crate::count::Statistic;
use crate::error::{Error, Result};
use crate::family::Value;
use crate::format::Choice;
use crate::graph::Diagonal;
use crate::prove::{Bound, Property, Question};

/// Merely to plan more would take days.
const MAX_INSTANCES: u64 = 1_000_000_000;

#[derive(Clone)]
pub struct Options {
    pub settings: Settings,
    pub instances: u64,
    properties: Vec<Property>,
    distributions: Vec<Statistic>,
    bounds: Vec<Bound>,
    diagonal: Option<Diagonal>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            settings: Settings::default(),
            instances: 1,
            properties: Vec::new(),
            distributions: Vec::new(),
            bounds: Vec::new(),
            diagonal: None,
        }
    }
}

impl Options {
    #[rustfmt::skip]
    pub const KEYS: &[&str] = &[
        "properties", "distributions", "bound", "diagonal", "instances", "seed", "method",
        "exact_budget", "engine", "samples", "confidence", "width", "lanczos",
    ];

    /// `key` is one of [`Options::KEYS`].
    pub fn set(&mut self, key: &str, value: &Value) -> Result<()> {
        let design = &mut self.settings.design;
        match key {
            "properties" => self.properties = distinct(texts(value)?, Property::from_str)?,
            "distributions" => self.distributions = distinct(texts(value)?, parse_statistic)?,
            "bound" => {
                let spelling = |x: &Value| text(x).unwrap_or_else(|_| x.to_string());
                self.bounds =
                    distinct(items(value).iter().map(spelling).collect(), Bound::from_str)?;
            }
            "diagonal" => self.diagonal = Some(text(value)?.parse()?),
            "instances" => match natural(value)? {
                instances @ 1..=MAX_INSTANCES => self.instances = instances,
                _ => return Err(expected("a number from 1 to 10^9", value)),
            },
            "seed" => design.seed = natural(value)?,
            "method" => self.settings.method = Choice::named(&text(value)?)?,
            "exact_budget" => self.settings.exact_budget = real(value)?,
            "engine" => self.settings.engine = Choice::named(&text(value)?)?,
            "samples" => design.samples = natural(value)?,
            "confidence" => design.confidence = real(value)?,
            "width" if *value == Value::Bool(false) => design.width = None,
            "width" => design.width = Some(real(value)?),
            "lanczos" => match value {
                Value::Bool(flag) => design.lanczos = *flag,
                _ => return Err(expected("true or false", value)),
            },
            _ => unreachable!("`{key}` is no option"),
        }
        self.settings.design.check()
    }

    pub fn tasks(&self) -> Result<Vec<Task>> {
        let mut tasks = Vec::new();
        for &property in &self.properties {
            let bounds = if property.takes_bound() {
                &self.bounds[..]
            } else {
                &[]
            };
            for bound in bounds
                .iter()
                .map(Some)
                .chain(bounds.is_empty().then_some(None))
            {
                tasks.push(Task::Property(Question::from_options(
                    property,
                    bound,
                    self.diagonal,
                )?));
            }
        }
        let diagonal = self.diagonal.unwrap_or(Diagonal::Signed);
        tasks.extend(
            self.distributions
                .iter()
                .map(|&statistic| Task::Distribution(statistic, diagonal)),
        );
        if tasks.is_empty() {
            return Err(Error::input(
                "nothing is asked of these graphs: give `properties` or `distributions`",
            ));
        }
        Ok(tasks)
    }
}

fn expected(what: &str, value: &Value) -> Error {
    Error::input(format!(
        "expected {what}, not {}",
        crate::format::quoted(&value.to_string())
    ))
}

pub fn text(value: &Value) -> Result<String> {
    match value {
        Value::String(text) => Ok(text.clone()),
        _ => Err(expected("text in quotes", value)),
    }
}

/// A lone value counts as a list of one.
fn items(value: &Value) -> &[Value] {
    match value {
        Value::List(items) => items,
        single => std::slice::from_ref(single),
    }
}

pub fn texts(value: &Value) -> Result<Vec<String>> {
    items(value).iter().map(text).collect()
}

fn distinct<T: Clone + Eq + std::hash::Hash>(
    names: Vec<String>,
    parse: impl Fn(&str) -> Result<T>,
) -> Result<Vec<T>> {
    let mut seen = HashSet::new();
    let parsed = names.iter().map(|name| match parse(name)? {
        item if seen.insert(item.clone()) => Ok(item),
        _ => Err(Error::input(format!("`{name}` is listed twice"))),
    });
    parsed.collect()
}

fn natural(value: &Value) -> Result<u64> {
    let whole = value.to_rational().filter(|x| x.is_integer());
    whole
        .and_then(|x| x.numer().to_u64())
        .ok_or_else(|| expected("a whole number from 0 to 2^64 − 1", value))
}

fn real(value: &Value) -> Result<f64> {
    let real = value.to_rational().and_then(|x| x.to_f64());
    real.filter(|&x| x >= 0.0)
        .ok_or_else(|| expected("a number that is not negative", value))
}
