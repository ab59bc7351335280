//! From the lines of a table back to what was asked and what was found.
//!
//! Stored work is known by these and by its graph, and its other cells are made anew. So a new
//! column needs no migration, unless it is part of the question: then [`task_of`] must read it, and
//! take its absence for the default.

use std::path::Path;
use std::str::FromStr;

use super::lines::{self, Row};
use crate::count::Count;
use crate::error::{Error, Result};
use crate::experiment::config::{Block, Config, FAIR, Task, Topic, parse_statistic, probability};
use crate::experiment::plan::work::Answer;
use crate::format::Origin;
use crate::prove::{Bound, Question};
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

pub fn task_of(row: &Row) -> Result<Task> {
    Ok(Task {
        topic: topic_of(row)?,
        negative: row
            .find("negative_probability")
            .map_or(Ok(FAIR), probability)?,
    })
}

/// It is 0 in the tables of a release that had no such column.
pub fn undecided_of<T: FromStr + Default>(row: &Row) -> Result<T> {
    match row.find("undecided") {
        None | Some("0") => Ok(T::default()),
        Some(_) => row.parse("undecided"),
    }
}

fn topic_of(row: &Row) -> Result<Topic> {
    let diagonal = row.parse("diagonal")?;
    if let Some(statistic) = row.find("statistic") {
        return Ok(Topic::Distribution(parse_statistic(statistic)?, diagonal));
    }
    let bound = match row.get("bound").trim_start_matches('\'') {
        "" => None,
        text => Some(text.parse::<Bound>()?),
    };
    let question = Question::from_options(row.parse("property")?, bound.as_ref(), Some(diagonal))?;
    Ok(Topic::Property(
        question.with_strict(row.get("strict") == "true"),
    ))
}

/// `lines` are one line of the results, or all those of one histogram.
pub fn answer_of(lines: &[Row]) -> Result<Answer> {
    let row = &lines[0];
    if row.find("statistic").is_some() {
        let bars = lines
            .iter()
            .map(|line| Ok((line.parse("value")?, line.parse("count")?)));
        return bars.collect::<Result<_>>().map(Answer::Histogram);
    }
    if row.get("method") == "exact" {
        return Ok(Answer::Count(Count {
            count: row.parse("count")?,
            total: row.parse("total")?,
            undecided: undecided_of(row)?,
        }));
    }
    let estimate = Estimate {
        hits: row.parse("count")?,
        undecided: undecided_of(row)?,
        samples: row.parse("total")?,
        low: row.parse("ci_low")?,
        high: row.parse("ci_high")?,
        certified: row.parse("certified")?,
    };
    Ok(Answer::Estimate(estimate, row.parse("confidence")?))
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
fn continues(first: &Row, line: &Row) -> bool {
    let agrees = |column: &&str| line.get(column) == first.get(column);
    first.find("statistic").is_some()
        && Origin::COLUMNS
            .iter()
            .chain(&["block", "statistic"])
            .all(agrees)
        && !agrees(&"value")
}
