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

/// Hands over the cells of each row: those at the `start`, those of [`COLUMNS`], and those at the `end`.
pub fn each_row(
    task: &Task,
    answer: &Answer,
    [start, end]: [&[&str]; 2],
    emit: &mut dyn FnMut(&[&str]),
) {
    let quantity = task.quantity().expect("only a distribution has values");
    let (diagonal, negative) = (
        quantity.diagonal().to_string(),
        probability_text(task.negative),
    );
    let mut row = |value: &str, parts: &[String; 8], counts: &[String; 9]| {
        let [
            count,
            method,
            total,
            fraction,
            ci_low,
            ci_high,
            confidence,
            certified,
            undecided,
        ] = counts;
        let [
            positive,
            below,
            zero,
            low,
            high,
            low_value,
            high_value,
            bins,
        ] = parts;
        #[rustfmt::skip]
        let own: [&str; COLUMNS.len()] = [
            task.name(), &diagonal, value, count,
            positive, below, zero, low, high, low_value, high_value, bins,
            method, total, fraction, ci_low, ci_high, confidence, certified,
            &negative, undecided,
        ];
        emit(&[start, &own, end].concat());
    };
    match answer {
        Answer::Frequencies(rows) => {
            // Most spectra have the same count as the one before them.
            let (total, mut known) = (rows.total(), None::<(&BigUint, [String; 9])>);
            let (mut text, no_parts) = (String::new(), Default::default());
            for at in 0..rows.rows() {
                let count = rows.count(at);
                known.take_if(|known| known.0 != count);
                let (_, counts) =
                    known.get_or_insert_with(|| (count, count_cells(count, &total, None)));
                text.clear();
                match rows.value_or_text(at, &mut text) {
                    None => row(&text, &no_parts, counts),
                    Some(value) => {
                        let (text, parts) = value_cells(quantity, at, &value);
                        row(&text, &parts, counts);
                    }
                }
            }
        }
        Answer::Estimates(rows, confidence) => {
            for (at, (value, estimate)) in rows.iter().enumerate() {
                let (hits, samples) = (estimate.hits.into(), estimate.samples.into());
                let (text, parts) = value_cells(quantity, at, value);
                row(
                    &text,
                    &parts,
                    &count_cells(&hits, &samples, Some((estimate, *confidence))),
                );
            }
        }
        Answer::Count(_) | Answer::Estimate(..) => unreachable!("an answer is of its task's kind"),
    }
}

/// The cell `count`, those from `method` to `certified`, and `undecided`.
fn count_cells(count: &BigUint, total: &BigUint, sampled: Option<(&Estimate, f64)>) -> [String; 9] {
    let fraction = Wide::ratio(count, total).text(shortest);
    let (method, [low, high, confidence], certified, undecided) = match sampled {
        Some((own, confidence)) => (
            "sample",
            [own.low, own.high, confidence].map(shortest),
            own.certified,
            own.undecided,
        ),
        None => (
            "exact",
            [fraction.clone(), fraction.clone(), String::new()],
            true,
            0,
        ),
    };
    [
        count.to_string(),
        method.into(),
        total.to_string(),
        fraction,
        low,
        high,
        confidence,
        certified.to_string(),
        undecided.to_string(),
    ]
}

/// The cell `value` of row `at`, and those from `positive` to `bins`.
fn value_cells(quantity: &Quantity, at: usize, value: &Value) -> (String, [String; 8]) {
    let mut parts: [String; 8] = Default::default();
    let text = match value {
        Value::Polynomial(coefficients) => {
            let mut text = String::new();
            number::push_all(coefficients, &mut text);
            text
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
