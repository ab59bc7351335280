//! The most frequent values of a distribution, which is all that can be shown of spectra and inertias.

use num_traits::Zero;

use super::chart::{BarCount, Histogram, MOST_BARS};
use crate::error::Result;
use crate::experiment::table::Row;
use crate::report::figure::scale::Axis;
use crate::report::labels::unguarded;
use crate::report::number::{self, Decimal, Round};
use crate::report::text::{Text, abridged};

/// Of the names along an axis.
const MOST_NAMED: usize = 24;
const LONGEST_NAME: usize = 48;

#[derive(Default)]
pub struct FrequentValues {
    /// How many values occur.
    values: u64,
    /// At most [`MOST_BARS`], from the most frequent down.
    kept: Vec<ValueCount>,
}

struct ValueCount {
    /// Its place in the order of the values.
    position: u64,
    name: String,
    share: BarCount,
    /// Its fraction and its interval.
    cells: [Text; 2],
}

impl FrequentValues {
    pub fn add(&mut self, row: &Row) -> Result<()> {
        let share = BarCount::of(row)?;
        if share.count.is_zero() {
            return Ok(());
        }
        self.values += 1;
        let at = self
            .kept
            .partition_point(|entry| entry.share.count >= share.count);
        if at < MOST_BARS {
            let interval = share.interval.map(|_| number::interval(row)).transpose()?;
            let fraction = row.parse::<Decimal>("fraction")?.fraction(Round::Nearest);
            let entry = ValueCount {
                position: self.values,
                name: abridged(unguarded(row.get("value")), LONGEST_NAME),
                share,
                cells: [fraction, interval.unwrap_or_default()],
            };
            self.kept.insert(at, entry);
            self.kept.truncate(MOST_BARS);
        }
        Ok(())
    }

    /// The bars from the highest down, numbered from 1.
    pub fn ranked(&self) -> Histogram<'_> {
        let label = Text::plain("spectra, from the most frequent");
        let ends = [0.4, self.kept.len() as f64 + 0.6];
        let mut chart = Histogram::new(Axis::linear(label, ends, true));
        for (entry, rank) in self.kept.iter().zip(1u32..) {
            chart.add(rank.into(), 1.0, &entry.share);
        }
        chart.remarks = self.omission(self.kept.len());
        chart
    }

    /// The bars in the order of their values, each with its name.
    pub fn named(&self) -> Histogram<'_> {
        let mut shown = Vec::from_iter(self.kept.iter().take(MOST_NAMED));
        shown.sort_by_key(|entry| entry.position);
        let names = Vec::from_iter(shown.iter().map(|entry| entry.name.replace(' ', ", ")));
        let label = Text::plain("positive, negative and zero eigenvalues");
        let mut chart = Histogram::new(Axis::of_names(label, &names));
        for (entry, at) in shown.iter().zip(0u32..) {
            chart.add(at.into(), 1f64.min(names.len() as f64 / 4.0), &entry.share);
        }
        chart.remarks = self.omission(shown.len());
        chart
    }

    fn omission(&self, shown: usize) -> Text {
        let all = self.values;
        let words = format!(" Only the {shown} most frequent of {all} values are drawn.");
        Text::default().and_if(all > shown as u64, &words)
    }

    /// The number of values, and the first of the most frequent with its fraction and interval.
    pub fn cells(&self) -> Vec<Text> {
        let mut cells = vec![Text::plain(&self.values.to_string())];
        if let Some(first) = self.kept.first() {
            cells.push(Text::plain(&first.name.replace('-', "−")));
            cells.extend(first.cells.clone());
        }
        cells.resize(4, Text::default());
        cells
    }
}
