//! The verbs, with all that their commands can be asked.

use std::collections::VecDeque;

use num_bigint::{BigInt, BigUint};
use num_rational::Ratio;
use num_traits::ToPrimitive;
use rayon::prelude::*;

use super::call::{Call, SMALL_ORDER};
use super::stream::Stream;
use crate::algebra::real::Real;
use crate::algebra::spectrum::{Spectrum, spectrum};
use crate::count::{Count, Engine};
use crate::enumerate::{Class, UpTo, Wanted, enumerate};
use crate::error::{Error, Result};
use crate::family;
use crate::format::Choice;
use crate::graph::{Diagonal, Matrix};
use crate::prove::{Bound, Enclosure, Property, Question};
use crate::report;
use crate::request::pose::Poser;
use crate::request::table::threshold::threshold_text;
use crate::request::work::Answer;
use crate::request::{Settings, Task, Topic};
use crate::sample::{Design, Estimate};
use crate::solve::{Effort, Finding, Inspection, find_posed, inspect_with};
use crate::stop;

pub use crate::prove::{Quantity, Value};

/// A question, with its parts as they were given.
pub struct Asked {
    /// The whole.
    pub question: Question,
    /// Its property.
    pub property: Property,
    /// Its bound.
    pub bound: Option<String>,
    /// Whether equality fails.
    pub strict: bool,
    /// Whether the diagonal takes signs.
    pub diagonal: Diagonal,
}

/// Each property in turn, at each of the bounds if it takes one. Refuses what would have no effect.
pub fn questions(
    properties: &[Property],
    bounds: &[Bound],
    strict: bool,
    diagonal: Option<Diagonal>,
) -> Result<Vec<Asked>> {
    let refuse = |cause: &str| Err(Error::input(cause));
    match properties.iter().find(|property| property.takes_bound()) {
        Some(property) if bounds.is_empty() => {
            return refuse(&format!(
                "the property `{property}` needs a bound, such as bound=2.5"
            ));
        }
        None if !bounds.is_empty() => {
            return refuse("a bound goes with the properties `bounded` and `radius` only");
        }
        _ if strict && !properties.iter().any(|property| property.is_spectral()) => {
            return refuse("strict goes with the properties that bound eigenvalues only");
        }
        _ => {}
    }
    let asked = |question: Question| Asked {
        property: question.property(),
        bound: question.bound().map(Bound::as_typed),
        strict: question.is_strict(),
        diagonal: question.diagonal(),
        question,
    };
    let questions = crate::request::questions(properties, bounds, diagonal, strict)?;
    Ok(questions.into_iter().map(asked).collect())
}

/// The probability that this text spells.
pub fn probability(text: &str) -> Result<Ratio<u64>> {
    Ok(crate::request::probabilities(&family::Value::String(text.into()))?[0])
}

/// An answer, with the threshold that was in force.
pub type Answered<T> = (T, Option<f64>);

/// The column `bound_value`.
fn rounded(threshold: Option<&Real>) -> Option<f64> {
    threshold_text(threshold?).parse().ok()
}

/// The double nearest to a bound that is a number, or one next to it.
pub fn nearest(bound: &Bound) -> f64 {
    let [low, high] = bound.number().expect("it is a number").interval(1);
    middle(&Enclosure { low, high })
}

/// The double nearest to the middle.
pub fn middle(ends: &Enclosure) -> f64 {
    let middle = (&ends.low + &ends.high) / BigInt::from(2);
    middle.to_f64().unwrap_or(f64::NAN)
}

fn task(topic: Topic, design: Option<&Design>) -> Task {
    let mut task = Task::from(topic);
    task.negative = design.map_or(task.negative, |design| design.negative);
    task
}

fn answer(
    matrix: &Matrix,
    task: &Task,
    engine: &str,
    design: Option<&Design>,
    call: &Call,
) -> Result<Answered<Answer>> {
    let engine = Engine::named(engine)?;
    let settings = match design {
        Some(&design) => {
            design.check()?;
            Settings {
                engine,
                ..Settings::sampled(design)
            }
        }
        None => Settings::exact(engine),
    };
    let (priced, meter) = (settings.price(&mut Poser::new(matrix), task)?, call.meter());
    stop::check_before((priced.seconds * 1e9) as u64);
    meter.plan(1, priced.cost());
    let threshold = rounded(priced.threshold.as_ref());
    Ok((priced.answer(&meter)?, threshold))
}

/// As the command `count`.
pub fn count(
    matrix: &Matrix,
    question: &Question,
    engine: &str,
    call: &Call,
) -> Result<Answered<Count>> {
    let task = task(Topic::Property(question.clone()), None);
    match answer(matrix, &task, engine, None, call)? {
        (Answer::Count(count), threshold) => Ok((count, threshold)),
        _ => unreachable!("a count was asked for"),
    }
}

/// As the command `sample`.
pub fn sample(
    matrix: &Matrix,
    question: &Question,
    design: &Design,
    call: &Call,
) -> Result<Answered<Estimate>> {
    let task = task(Topic::Property(question.clone()), Some(design));
    match answer(matrix, &task, "auto", Some(design), call)? {
        (Answer::Estimate(estimate, _), threshold) => Ok((estimate, threshold)),
        _ => unreachable!("an estimate was asked for"),
    }
}

/// Draws a figure as SVG when it is called.
pub type Figure = Box<dyn Fn() -> Result<String> + Send + Sync>;

/// A value with its signings or samples, and for samples their interval.
pub type Frequency = (Value, BigUint, Option<(f64, f64)>);

/// A distribution, exact or sampled.
pub struct Table {
    /// The values in increasing order.
    pub rows: Vec<Frequency>,
    /// All signings, or all samples.
    pub total: BigUint,
    /// Whether every verdict is proved.
    pub certified: bool,
    /// Whether the diagonal took signs.
    pub diagonal: Diagonal,
    /// The figure that a report would have.
    pub figure: Figure,
}

/// As the command `distribution`. The figure calls the graph by `name`.
pub fn distribution(
    matrix: &Matrix,
    name: &str,
    quantity: &Quantity,
    engine: &str,
    design: Option<&Design>,
    call: &Call,
) -> Result<Table> {
    let task = task(Topic::Distribution(quantity.clone()), design);
    let (answer, _) = answer(matrix, &task, engine, design, call)?;
    let (rows, total, certified) = match &answer {
        Answer::Frequencies(rows) => (
            Vec::from_iter(rows.iter().cloned().map(|(x, count)| (x, count, None))),
            rows.iter().map(|(_, count)| count).sum(),
            true,
        ),
        Answer::Estimates(rows, _) => (
            Vec::from_iter(
                rows.iter()
                    .map(|(x, own)| (x.clone(), own.hits.into(), Some((own.low, own.high)))),
            ),
            rows[0].1.samples.into(),
            rows.iter().all(|(_, own)| own.certified),
        ),
        _ => unreachable!("a distribution was asked for"),
    };
    let (name, matrix) = (name.to_owned(), matrix.clone());
    Ok(Table {
        rows,
        total,
        certified,
        diagonal: quantity.diagonal(),
        figure: Box::new(move || report::distribution_svg(&name, &matrix, &task, &answer)),
    })
}

/// As the command `find`.
pub fn find(matrix: &Matrix, question: &Question, effort: &Effort) -> Result<Answered<Finding>> {
    let query = question.pose(matrix)?;
    let threshold = rounded(query.criterion.threshold().map(|threshold| &threshold.t));
    Ok((find_posed(matrix, &query, effort)?, threshold))
}

/// As the command `inspect`, with the verdicts on some further questions.
pub fn inspect(
    matrix: &Matrix,
    further: &[Question],
    effort: &Effort,
) -> Result<(Inspection, Vec<Option<bool>>)> {
    let mut poser = Poser::new(matrix);
    let posed = further.iter().map(|question| poser.pose(question));
    Ok(inspect_with(
        matrix,
        &posed.collect::<Result<Vec<_>>>()?,
        effort,
    ))
}

/// As the command `lift`.
pub fn lift(graph: &Matrix, steps: u32, seed: u64) -> Result<Matrix> {
    // The lifts of a small graph are not small, and so are no work for a trial.
    if graph.order() << steps.min(16) > SMALL_ORDER {
        stop::check_before(u64::MAX);
    }
    crate::lift::lift(graph, steps, seed)
}

/// As the command `enumerate`.
pub fn classes(
    matrix: &Matrix,
    up_to: UpTo,
    wanted: &Wanted,
    mut limit: u64,
    with_spectra: bool,
) -> Result<Stream<(Class, Option<Spectrum>)>> {
    let (mut listing, mut ready) = (enumerate(matrix, up_to, wanted)?, VecDeque::new());
    let matrix = matrix.clone();
    Ok(Stream::new(std::iter::from_fn(move || {
        if ready.is_empty() {
            let batch = (limit > 0).then(|| listing.next_batch())??;
            ready.extend(
                batch
                    .into_iter()
                    .take(limit.try_into().unwrap_or(usize::MAX)),
            );
            limit -= ready.len() as u64;
        }
        if !with_spectra {
            return Some(Ok(ready.drain(..).map(|class| (class, None)).collect()));
        }
        // A spectrum costs far more than its class, so few are made ahead.
        let share = rayon::current_num_threads() * (64 / matrix.order().max(1)).max(1);
        let next = Vec::from_iter(ready.drain(..share.min(ready.len())));
        let described = next.into_par_iter().map(|class| {
            stop::check();
            let own = spectrum(&matrix.signed(&class.negative));
            (class, Some(own))
        });
        Some(Ok(described.collect()))
    })))
}
