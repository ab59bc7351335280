//! The cells of a distribution's rows, after those of its graph.

use num_bigint::BigUint;

use super::number::{Wide, shortest};
use super::threshold::threshold_text;
use crate::format::{number, spreadsheet_text};
use crate::prove::{Bound, Quantity, Value};
use crate::request::lists::probability_text;
use crate::request::task::Task;
use crate::request::work::Answer;
use crate::sample::Estimate;

#[rustfmt::skip]
pub const COLUMNS: [&str; 21] = [
    "statistic", "diagonal", "value", "count",
    "positive", "negative", "zero", "low", "high", "low_value", "high_value", "bins",
    "method", "total", "fraction", "ci_low", "ci_high", "confidence", "certified",
    "negative_probability", "undecided",
];
/// The ends of the two open bins.
pub const OPEN: [&str; 2] = ["-inf", "inf"];

/// Hands over the cells of [`COLUMNS`] for each value.
pub fn each_row(task: &Task, answer: &Answer, mut emit: impl FnMut(&[&str])) {
    let quantity = task.quantity().expect("only a distribution has values");
    let (diagonal, negative) = (
        quantity.diagonal().to_string(),
        probability_text(task.negative),
    );
    let mut row =
        |at, value, count: &BigUint, total: &BigUint, sampled: Option<(&Estimate, f64)>| {
            let (value, parts) = value_cells(quantity, at, value);
            let fraction = Wide::ratio(count, total).text(shortest);
            let sampling = sampled.map(|(estimate, confidence)| {
                [estimate.low, estimate.high, confidence].map(shortest)
            });
            let (method, interval) = match &sampling {
                Some(cells) => ("sample", cells.each_ref().map(String::as_str)),
                None => ("exact", [&fraction, &fraction, ""]),
            };
            let (certified, undecided) = sampled.map_or((true, 0), |(estimate, _)| {
                (estimate.certified, estimate.undecided)
            });
            emit(
                &[
                    &[task.name(), &diagonal, &value, &count.to_string()][..],
                    &parts.each_ref().map(String::as_str),
                    &[method, &total.to_string(), &fraction],
                    &interval,
                    &[&certified.to_string(), &negative, &undecided.to_string()],
                ]
                .concat(),
            );
        };
    match answer {
        Answer::Frequencies(rows) => {
            let total = rows.iter().map(|(_, count)| count).sum();
            for (at, (value, count)) in rows.iter().enumerate() {
                row(at, value, count, &total, None);
            }
        }
        Answer::Estimates(rows, confidence) => {
            for (at, (value, estimate)) in rows.iter().enumerate() {
                let (hits, samples) = (estimate.hits.into(), estimate.samples.into());
                row(at, value, &hits, &samples, Some((estimate, *confidence)));
            }
        }
        Answer::Count(_) | Answer::Estimate(..) => unreachable!("an answer is of its task's kind"),
    }
}

/// The cell `value` of row `at`, and those from `positive` to `bins`.
fn value_cells(quantity: &Quantity, at: usize, value: &Value) -> (String, [String; 8]) {
    let mut parts: [String; 8] = Default::default();
    let text = match value {
        Value::Polynomial(coefficients) => {
            Vec::from_iter(coefficients.iter().map(number::write)).join(" ")
        }
        Value::Inertia(counts) => {
            parts[..3].clone_from_slice(
                &[counts.positive, counts.negative, counts.zero].map(|count| count.to_string()),
            );
            value.to_string()
        }
        Value::Bin { low, high } => {
            // A stored answer may spell its edges as an earlier config did.
            let (ends, bins) = match quantity.bins() {
                Some(edges) => ([edges.get(at.wrapping_sub(1)), edges.get(at)], "given"),
                None => ([low.as_ref(), high.as_ref()], "chosen"),
            };
            let texts = [0, 1].map(|side| ends[side].map_or(OPEN[side].into(), edge_text));
            for (side, end) in ends.into_iter().enumerate() {
                parts[3 + side] = spreadsheet_text(&texts[side]).into_owned();
                parts[5 + side] = end
                    .and_then(Bound::number)
                    .map_or(OPEN[side].into(), threshold_text);
            }
            parts[7] = bins.into();
            format!(
                "({}, {}{}",
                texts[0],
                texts[1],
                if high.is_some() { ']' } else { ')' }
            )
        }
        _ => value.to_string(),
    };
    (text, parts)
}

/// Exact, and a decimal where one is.
fn edge_text(edge: &Bound) -> String {
    let text = edge.to_string();
    text.parse()
        .map_or(text, |rational| number::write(&rational))
}
