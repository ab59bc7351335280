//! The keys that stand at the top of a config for all blocks, or in a block for that one.

use std::str::FromStr;

use num_rational::Ratio;
use num_traits::ToPrimitive;

use crate::request::{FAIR, Method, Settings, Task, Topic, quantity, questions};
use crate::request::{bounds, distinct, probabilities};

use crate::error::{Error, Result};
use crate::family::Value;
use crate::format::{Choice, limits};
use crate::graph::Diagonal;
use crate::prove::{Bound, Property, Statistic};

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
    strict: bool,
    bins: Option<Vec<Bound>>,
    negatives: Vec<Ratio<u64>>,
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
            strict: false,
            bins: None,
            negatives: vec![FAIR],
        }
    }
}

impl Options {
    #[rustfmt::skip]
    pub const KEYS: &[&str] = &[
        "properties", "distributions", "bound", "diagonal", "instances", "seed", "method",
        "exact_budget", "engine", "samples", "confidence", "width", "lanczos", "strict", "negative",
        "bins", "distribution_method",
    ];

    /// `key` is one of [`Options::KEYS`], and `typed` is the value with its decimals as text.
    pub fn set(&mut self, key: &str, value: &Value, typed: &Value) -> Result<()> {
        let design = &mut self.settings.design;
        match key {
            "properties" => self.properties = distinct(texts(value)?, Property::from_str)?,
            "distributions" => self.distributions = distinct(texts(value)?, Statistic::from_str)?,
            "bound" => self.bounds = bounds(typed)?,
            "strict" => self.strict = flag(value)?,
            "negative" => self.negatives = probabilities(value)?,
            "diagonal" => self.diagonal = Some(text(value)?.parse()?),
            "instances" => match natural(value)? {
                instances @ 1..=MAX_INSTANCES => self.instances = instances,
                _ => return Err(expected("a number from 1 to 10^9", value)),
            },
            "seed" => design.seed = natural(value)?,
            "method" => self.settings.method = Choice::named(&text(value)?)?,
            "distribution_method" => {
                self.settings.distribution_method = Some(Choice::named(&text(value)?)?)
            }
            "bins" => {
                let edges = bounds(typed)?;
                quantity(Statistic::Largest, None, Some(&edges))?;
                self.bins = Some(edges);
            }
            "exact_budget" => self.settings.exact_budget = real(value)?,
            "engine" => self.settings.engine = Choice::named(&text(value)?)?,
            "samples" => design.samples = natural(value)?,
            "confidence" => design.confidence = real(value)?,
            "width" if *value == Value::Bool(false) => design.width = None,
            "width" => design.width = Some(real(value)?),
            "lanczos" => design.lanczos = flag(value)?,
            _ => unreachable!("`{key}` is no option"),
        }
        self.settings.design.check()
    }

    pub fn tasks(&self) -> Result<Vec<Task>> {
        let asked = self
            .bounds
            .len()
            .max(1)
            .saturating_mul(self.negatives.len());
        limits::SWEEP.check(asked)?;
        let questions = questions(&self.properties, &self.bounds, self.diagonal, self.strict)?;
        let distributions = self.distributions.iter().map(|&statistic| {
            let bins = self.bins.as_deref().filter(|_| statistic.has_bins());
            quantity(statistic, self.diagonal, bins).map(Topic::Distribution)
        });
        let distributions = distributions.collect::<Result<Vec<_>>>()?;
        let topics = questions
            .into_iter()
            .map(Topic::Property)
            .chain(distributions);
        let tasks = Task::all(topics, &self.negatives);
        if tasks
            .iter()
            .any(|task| !task.is_fair() && self.settings.method_for(task) == Method::Exact)
        {
            return Err(Error::input(
                "an exact count weighs all signings equally, so `negative` other than 1/2 needs method = \"sample\" or \"auto\"",
            ));
        }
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

fn flag(value: &Value) -> Result<bool> {
    match value {
        Value::Bool(flag) => Ok(*flag),
        _ => Err(expected("true or false", value)),
    }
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
