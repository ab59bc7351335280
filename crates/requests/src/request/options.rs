//! What is asked, as a caller gives it, and the one set of checks that makes it a [`Request`].
//! Messages name options as flags, which a [`Spelling`](super::Spelling) changes for other callers.

use std::path::PathBuf;
use std::str::FromStr;

use num_rational::Ratio;
use num_traits::ToPrimitive;

use super::lists::{bounds, probabilities};
use super::matrix_kind::MatrixKind;
use super::task::{FAIR, Method, Settings, Task, Topic, quantity, questions};
use super::verb::{Request, Verb};
use crate::enumerate::UpTo;
use crate::error::{Error, Result};
use crate::family::Value;
use crate::format::{Choice, limits, quoted};
use crate::graph::Diagonal;
use crate::prove::{Bound, Property, Statistic};
use crate::solve::{Effort, Objective};

#[derive(Clone, Default)]
pub struct Options {
    /// To count or to sample, as the settings say.
    pub properties: Vec<Property>,
    pub distributions: Vec<Statistic>,
    pub find: Vec<Property>,
    pub minimize: Vec<Objective>,
    pub maximize: Vec<Objective>,
    pub enumerate: Option<ListingOptions>,
    pub inspect: bool,
    pub spectrum: bool,
    pub solvability: bool,
    pub canonical: bool,
    pub frustration: bool,
    /// The steps.
    pub lift: Option<u32>,
    pub own_signs: bool,

    pub matrix: MatrixKind,
    pub bounds: Vec<Bound>,
    pub strict: bool,
    pub diagonal: Option<Diagonal>,
    pub bins: Option<Vec<Bound>>,
    /// The probabilities of a negative sign. None means 1/2.
    pub negatives: Vec<Ratio<u64>>,
    pub decide: bool,
    pub budget: Option<u64>,
    pub certificate: Option<PathBuf>,
    pub settings: Settings,
}

#[derive(Clone, Copy, Default)]
pub struct ListingOptions {
    pub up_to: UpTo,
    pub property: Option<Property>,
    pub spectrum: bool,
    pub frustration: bool,
    pub limit: Option<u64>,
}

impl Options {
    /// The keys of a config.
    #[rustfmt::skip]
    pub const KEYS: &[&str] = &[
        "properties", "distributions", "find", "minimize", "enumerate", "bound", "diagonal", "seed",
        "method", "exact_budget", "engine", "samples", "confidence", "width", "lanczos", "strict",
        "negative", "bins", "distribution_method", "budget", "maximize", "matrix", "certificate",
        "frustration", "canonical", "solvability", "inspect", "spectrum", "lift", "own_signs",
    ];

    /// Sets an option by its name. `typed` is the value with its decimals as text.
    pub fn set(&mut self, key: &str, value: &Value, typed: &Value) -> Result<()> {
        let design = &mut self.settings.design;
        match key {
            "properties" => self.properties = named(value)?,
            "distributions" => self.distributions = named(value)?,
            "find" => self.find = named(value)?,
            "minimize" => self.minimize = named(value)?,
            "maximize" => self.maximize = named(value)?,
            "enumerate" => {
                self.enumerate = Some(ListingOptions {
                    up_to: text(value)?.parse()?,
                    ..ListingOptions::default()
                })
            }
            "enumerate.up_to" => self.listing().up_to = text(value)?.parse()?,
            "enumerate.property" => self.listing().property = Some(text(value)?.parse()?),
            "enumerate.spectrum" => self.listing().spectrum = truth(value)?,
            "enumerate.frustration" => self.listing().frustration = truth(value)?,
            "enumerate.limit" => self.listing().limit = Some(natural(value)?),
            "inspect" => self.inspect = truth(value)?,
            "spectrum" => self.spectrum = truth(value)?,
            "solvability" => self.solvability = truth(value)?,
            "frustration" => self.frustration = truth(value)?,
            "lift" if *value == Value::Bool(false) => self.lift = None,
            "lift" => self.lift = Some(natural(value)?.try_into().unwrap_or(u32::MAX)),
            "own_signs" => self.own_signs = truth(value)?,
            "canonical" => self.canonical = truth(value)?,
            "matrix" => self.matrix = Choice::named(&text(value)?)?,
            "bound" => self.bounds = bounds(typed)?,
            "strict" => self.strict = truth(value)?,
            "diagonal" => self.diagonal = Some(text(value)?.parse()?),
            "bins" => {
                let edges = bounds(typed)?;
                quantity(Statistic::Largest, None, Some(&edges))?;
                self.bins = Some(edges);
            }
            "negative" => self.negatives = probabilities(value)?,
            "budget" => self.budget = Some(natural(value)?),
            "certificate" => self.certificate = Some(text(value)?.into()),
            "seed" => design.seed = natural(value)?,
            "method" => self.settings.method = Choice::named(&text(value)?)?,
            "distribution_method" => {
                self.settings.distribution_method = Some(Choice::named(&text(value)?)?)
            }
            "exact_budget" => self.settings.exact_budget = real(value)?,
            "engine" => self.settings.engine = Choice::named(&text(value)?)?,
            "samples" => design.samples = natural(value)?,
            "confidence" => design.confidence = real(value)?,
            "width" if *value == Value::Bool(false) => design.width = None,
            "width" => design.width = Some(real(value)?),
            "lanczos" => design.lanczos = truth(value)?,
            _ => return Err(Error::input(format!("there is no option `{key}`"))),
        }
        self.settings.design.check()
    }

    fn listing(&mut self) -> &mut ListingOptions {
        self.enumerate.get_or_insert_default()
    }

    /// The request of one command or one call, in which every option must have an effect.
    pub fn checked(&self) -> Result<Request> {
        let (design, usual) = (self.settings.design, Settings::default().design);
        let of_samples = [
            ("confidence", design.confidence != usual.confidence),
            ("width", design.width.is_some()),
            ("negative", self.negatives.iter().any(|&p| p != FAIR)),
            ("lanczos", design.lanczos),
        ];
        if let Some((key, _)) = of_samples.iter().find(|(_, is_given)| *is_given)
            && self.settings.method == Method::Exact
        {
            return Err(Error::input(format!("--{key} needs --samples")));
        }
        let request = self.request()?;
        let given = [
            ("bound", !self.bounds.is_empty()),
            ("strict", self.strict),
            ("bins", self.bins.is_some()),
            ("lanczos", design.lanczos),
            ("budget", self.budget.is_some() && self.enumerate.is_some()),
        ];
        let verbs = Vec::from_iter(&request.verbs);
        for (key, is_given) in given {
            check_effect(key, &Value::Bool(is_given), &verbs)?;
        }
        Ok(request)
    }

    /// That of the Laplacian is fixed. This refuses all that means nothing for a Laplacian.
    fn diagonal(&self) -> Result<Option<Diagonal>> {
        if self.matrix == MatrixKind::Adjacency {
            return Ok(self.diagonal);
        }
        let listed = self.enumerate.and_then(|listing| listing.property);
        let mut properties = self.properties.iter().chain(&self.find).chain(&listed);
        let ramanujan =
            properties.find(|own| matches!(own, Property::Ramanujan | Property::RamanujanUpper));
        let mut objectives = self.minimize.iter().chain(&self.maximize);
        let has_frustration = self.distributions.contains(&Statistic::Frustration)
            || objectives.any(|&own| own == Objective::Frustration);
        let reason = match ramanujan {
            Some(property) => format!(
                "`{property}`, whose bound is that of an adjacency matrix; ask `bounded` with a --bound"
            ),
            None if has_frustration => {
                "`frustration`, which belongs to the graph and to no matrix".into()
            }
            None if self.diagonal == Some(Diagonal::Signed) => {
                "--diagonal signed, since its diagonal holds the degrees".into()
            }
            None => return Ok(Some(Diagonal::Fixed)),
        };
        Err(Error::input(format!(
            "--matrix laplacian does not go with {reason}"
        )))
    }

    /// The request, without a look at options that have no effect: in a config, they may be meant
    /// for another block.
    pub fn request(&self) -> Result<Request> {
        let settings = self.settings;
        settings.design.check()?;
        let negatives = match &self.negatives[..] {
            [] => &[FAIR],
            given => given,
        };
        limits::SWEEP.check(self.bounds.len().max(1).saturating_mul(negatives.len()))?;
        let (matrix, diagonal) = (self.matrix, self.diagonal()?);
        let ask =
            |properties: &[Property]| questions(properties, &self.bounds, diagonal, self.strict);

        let mut topics = Vec::from_iter(ask(&self.properties)?.into_iter().map(Topic::Property));
        for &statistic in &self.distributions {
            let bins = self.bins.as_deref().filter(|_| statistic.has_bins());
            let asked = quantity(statistic, diagonal, bins)?;
            topics.push(Topic::Distribution(asked));
        }
        let tasks = Task::all(topics, negatives, matrix);
        let is_exact = |task: &Task| settings.method_for(task) == Method::Exact;
        if tasks.iter().any(|task| !task.is_fair() && is_exact(task)) {
            return Err(Error::input(
                "an exact count weighs all signings equally, so `negative` other than 1/2 needs method = \"sample\" or \"auto\"",
            ));
        }

        let mut verbs = Vec::from_iter(tasks.into_iter().map(Verb::Tally));
        verbs.extend(ask(&self.find)?.into_iter().map(|question| Verb::Find {
            question,
            decide: self.decide,
            matrix,
        }));
        for (objectives, maximize) in [(&self.minimize, false), (&self.maximize, true)] {
            verbs.extend(objectives.iter().map(|&objective| Verb::Optimize {
                objective,
                maximize,
                diagonal: diagonal.unwrap_or(objective.diagonal()),
                matrix,
            }));
        }
        if let Some(listing) = self.enumerate {
            let asked = ask(listing.property.as_slice())?.into_iter().map(Some);
            for question in asked.chain(listing.property.is_none().then_some(None)) {
                let own = question.as_ref().map(|asked| asked.diagonal());
                verbs.push(Verb::Enumerate {
                    up_to: listing.up_to,
                    diagonal: own.or(diagonal).unwrap_or(Diagonal::Signed),
                    question,
                    spectrum: listing.spectrum,
                    frustration: listing.frustration,
                    limit: listing.limit,
                    matrix,
                });
            }
        }
        if self.inspect {
            let questions = match self.bounds[..] {
                [] => Vec::new(),
                _ => ask(&[Property::Bounded, Property::Radius])?,
            };
            let strict = self.strict;
            verbs.push(Verb::Inspect {
                questions,
                strict,
                matrix,
            });
        }
        verbs.extend(self.spectrum.then_some(Verb::Spectrum(matrix)));
        verbs.extend(self.canonical.then_some(Verb::Canonical));
        verbs.extend(self.frustration.then_some(Verb::Frustration));
        verbs.extend(self.solvability.then_some(Verb::Solvability));
        let own_signs = self.own_signs;
        let steps = self.lift.or(own_signs.then_some(0));
        verbs.extend(steps.map(|steps| Verb::Lift { own_signs, steps }));
        if verbs.is_empty() {
            return Err(Error::input(
                "nothing is asked of these graphs: give `properties`, `distributions`, `find`, `minimize`, `enumerate` or another command",
            ));
        }
        Ok(Request {
            verbs,
            settings,
            budget: self.budget.unwrap_or(Effort::DEFAULT_BUDGET),
            certificate: self.certificate.clone(),
        })
    }
}

/// Refuses an option that none of the verbs would heed, as its author expects an effect.
pub fn check_effect(key: &str, value: &Value, verbs: &[&Verb]) -> Result<()> {
    fn statistic(verb: &Verb) -> Option<Statistic> {
        Some(verb.task()?.quantity()?.statistic())
    }
    let (heeds, rule): (fn(&Verb) -> bool, _) = match key {
        _ if *value == Value::Bool(false) => return Ok(()),
        "bound" => (
            |verb| verb.question().is_some_and(|asked| asked.bound().is_some()),
            "--bound goes with the properties `bounded` and `radius` only",
        ),
        "strict" => (
            |verb| match verb.question() {
                Some(asked) => asked.property().is_spectral(),
                None => matches!(verb, Verb::Inspect { .. }),
            },
            "--strict goes with the properties that bound eigenvalues only: `psd`, `bounded`, `radius`, `ramanujan` and `ramanujan-upper`",
        ),
        "bins" => (
            |verb| statistic(verb).is_some_and(Statistic::has_bins),
            "--bins goes with the distributions `largest`, `smallest` and `radius` only: any other has no bins",
        ),
        "lanczos" => (
            |verb| verb.task().is_some() && statistic(verb).is_none_or(Statistic::has_bins),
            "--lanczos goes with samples of properties, and of `largest`, `smallest` and `radius` only",
        ),
        "budget" => (
            Verb::has_budget,
            "--budget goes with `find`, `minimize`, `maximize`, `inspect` and the frustration index only",
        ),
        "certificate" => (
            |verb| {
                matches!(
                    verb,
                    Verb::Find { .. }
                        | Verb::Optimize {
                            maximize: false,
                            ..
                        }
                )
            },
            "--certificate goes with `find` and `minimize` only",
        ),
        "matrix" if *value != Value::String(MatrixKind::Adjacency.name().into()) => (
            |verb| verb.matrix() != MatrixKind::Adjacency,
            "--matrix goes with questions about determinants and eigenvalues only",
        ),
        "distribution_method" => (
            |verb| statistic(verb).is_some(),
            "`distribution_method` goes with `distributions` only",
        ),
        _ => return Ok(()),
    };
    match verbs.iter().any(|verb| heeds(verb)) {
        true => Ok(()),
        false => Err(Error::input(rule)),
    }
}

fn expected(what: &str, value: &Value) -> Error {
    let given = quoted(&value.to_string());
    Error::input(format!("expected {what}, not {given}"))
}

pub fn text(value: &Value) -> Result<String> {
    match value {
        Value::String(text) => Ok(text.clone()),
        _ => Err(expected("text in quotes", value)),
    }
}

/// A lone value counts as a list of one.
pub fn texts(value: &Value) -> Result<Vec<String>> {
    match value {
        Value::List(items) => items.iter().map(text).collect(),
        single => Ok(vec![text(single)?]),
    }
}

fn named<T: FromStr<Err = Error> + PartialEq>(value: &Value) -> Result<Vec<T>> {
    let mut items = Vec::new();
    for name in texts(value)? {
        match name.parse()? {
            item if items.contains(&item) => {
                return Err(Error::input(format!("`{name}` is listed twice")));
            }
            item => items.push(item),
        }
    }
    Ok(items)
}

fn truth(value: &Value) -> Result<bool> {
    match value {
        Value::Bool(truth) => Ok(*truth),
        _ => Err(expected("true or false", value)),
    }
}

pub fn natural(value: &Value) -> Result<u64> {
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
