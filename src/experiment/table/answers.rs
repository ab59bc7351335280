//! From the lines of a table back to what was asked and what was found.
//!
//! Stored work is known by these and by its graph, and its other cells are made anew. So a new
//! column needs no migration, unless it is part of the question: then [`task_of`] must read it, and
//! take its absence for the default.

use std::path::Path;
use std::str::FromStr;

use super::lines::{self, Row};
use crate::algebra::bareiss::Inertia;
use crate::algebra::decimal::{self, Limits};
use crate::count::Count;
use crate::error::{Error, Result};
use crate::experiment::config::{Block, Config};
use crate::format::{Choice, Origin};
use crate::prove::{Bound, Question, Statistic, Value};
use crate::request::table::histogram::OPEN;
use crate::request::work::Answer;
use crate::request::{FAIR, MatrixKind, Task, Topic, probability, quantity};
use crate::sample::Estimate;

pub fn block_index(config: &Config, row: &Row) -> Result<usize> {
    let index = row.parse::<usize>("block")?.wrapping_sub(1);
    let found = (index < config.blocks.len()).then_some(index);
    found.ok_or_else(|| Error::failure("the config has no such block"))
}

pub fn block_of<'a>(config: &'a Config, row: &Row) -> Result<&'a Block> {
    Ok(&config.blocks[block_index(config, row)?])
}

/// The cells of [`Origin::COLUMNS`].
pub fn origin_of(row: &Row) -> Vec<String> {
    Origin::COLUMNS
        .map(|column| row.get(column).to_owned())
        .into()
}

/// `lines` are one line of the results, or all those of one histogram.
pub fn task_of(lines: &[Row]) -> Result<Task> {
    Ok(Task {
        topic: topic_of(lines)?,
        negative: lines[0]
            .find("negative_probability")
            .map_or(Ok(FAIR), probability)?,
        matrix: (lines[0].find("matrix")).map_or(Ok(MatrixKind::Adjacency), MatrixKind::named)?,
    })
}

/// It is 0 in the tables of a release that had no such column.
pub fn undecided_of<T: FromStr + Default>(row: &Row) -> Result<T> {
    match row.find("undecided") {
        None | Some("0") => Ok(T::default()),
        Some(_) => row.parse("undecided"),
    }
}

fn topic_of(lines: &[Row]) -> Result<Topic> {
    let row = &lines[0];
    let diagonal = row.parse("diagonal")?;
    if let Some(statistic) = row.find("statistic") {
        let edges = (row.get("bins") == "given")
            .then(|| edges_of(lines))
            .transpose()?;
        return quantity(statistic.parse()?, Some(diagonal), edges.as_deref())
            .map(Topic::Distribution);
    }
    let bound = bound_of(row, "bound")?;
    let question = Question::from_options(row.parse("property")?, bound.as_ref(), Some(diagonal))?;
    Ok(Topic::Property(
        question.with_strict(row.get("strict") == "true"),
    ))
}

/// `None` for an empty cell, and for the end of an open bin.
fn bound_of(row: &Row, column: &str) -> Result<Option<Bound>> {
    let text = Some(row.get(column).trim_start_matches('\''));
    text.filter(|text| !text.is_empty() && !OPEN.contains(text))
        .map(str::parse)
        .transpose()
}

/// The edges between the bins of a histogram.
pub fn edges_of(lines: &[Row]) -> Result<Vec<Bound>> {
    lines
        .iter()
        .filter_map(|line| bound_of(line, "high").transpose())
        .collect()
}

fn value_of(line: &Row) -> Result<Value> {
    Ok(match line.get("statistic").parse()? {
        Statistic::Determinant | Statistic::Rank => Value::Number(line.parse("value")?),
        Statistic::Spectrum => {
            // A coefficient may be longer than any number that an input may have.
            let limits = Limits {
                digits: u16::MAX.into(),
                exponent: 0,
            };
            let coefficient = |text: &str| {
                let decimal = || decimal::parse(text, limits).map(|number| number.to_rational());
                let number = text.parse().or_else(|_| decimal());
                number.map_err(|_| Error::failure("`value` is no polynomial"))
            };
            Value::Polynomial(
                line.get("value")
                    .split(' ')
                    .map(coefficient)
                    .collect::<Result<_>>()?,
            )
        }
        Statistic::Inertia => Value::Inertia(Inertia {
            positive: line.parse("positive")?,
            zero: line.parse("zero")?,
            negative: line.parse("negative")?,
        }),
        Statistic::Largest | Statistic::Smallest | Statistic::Radius => Value::Bin {
            low: bound_of(line, "low")?,
            high: bound_of(line, "high")?,
        },
        other => unreachable!("`{other}` has no columns"),
    })
}

/// `lines` are as for [`task_of`].
pub fn answer_of(lines: &[Row]) -> Result<Answer> {
    let row = &lines[0];
    Ok(match (row.find("statistic"), row.get("method")) {
        (None, "sample") => Answer::Estimate(estimate_of(row)?, row.parse("confidence")?),
        (None, _) => Answer::Count(Count::new(
            row.parse("count")?,
            row.parse("total")?,
            undecided_of(row)?,
        )),
        (Some(_), "sample") => {
            let rows = lines
                .iter()
                .map(|line| Ok((value_of(line)?, estimate_of(line)?)));
            Answer::Estimates(rows.collect::<Result<_>>()?, row.parse("confidence")?)
        }
        (Some(_), _) => {
            let rows = lines
                .iter()
                .map(|line| Ok((value_of(line)?, line.parse("count")?)));
            Answer::Frequencies(rows.collect::<Result<_>>()?)
        }
    })
}

fn estimate_of(row: &Row) -> Result<Estimate> {
    let mut estimate = Estimate::default();
    estimate.hits = row.parse("count")?;
    estimate.undecided = undecided_of(row)?;
    estimate.samples = row.parse("total")?;
    estimate.low = row.parse("ci_low")?;
    estimate.high = row.parse("ci_high")?;
    estimate.certified = row.parse("certified")?;
    estimate.verdict_error = match row.find("verdict_error") {
        None if estimate.certified => 0.0,
        None | Some("") => f64::NAN,
        Some(_) => row.parse("verdict_error")?,
    };
    Ok(estimate)
}

/// The lines of a table, gathered by the answer that they belong to.
pub fn read(path: &Path) -> Result<impl Iterator<Item = Result<Vec<Row>>> + use<>> {
    let mut lines = lines::read(path)?.peekable();
    Ok(std::iter::from_fn(move || {
        Some(lines.next()?.map(|first| {
            let mut group = vec![first];
            while let Some(Ok(line)) =
                lines.next_if(|line| line.as_ref().is_ok_and(|line| continues(&group[0], line)))
            {
                group.push(line);
            }
            group
        }))
    }))
}

/// Whether a line goes on with the histogram that another began. The same first value again begins a
/// new one, as where a file is listed twice.
pub fn continues(first: &Row, line: &Row) -> bool {
    let agrees = |column: &&str| line.get(column) == first.get(column);
    first.find("statistic").is_some()
        && Origin::COLUMNS
            .iter()
            .chain(&["block", "statistic", "negative_probability"])
            .all(agrees)
        && !agrees(&"value")
}
