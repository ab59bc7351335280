//! The most frequent values of a distribution, which is all that can be shown of spectra and inertias.

use num_traits::Zero;

use super::chart::{Chart, MOST_BARS, Share};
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
pub struct Frequent {
    /// How many values occur.
    values: u64,
    /// At most [`MOST_BARS`], from the most frequent down.
    kept: Vec<Entry>,
}

struct Entry {
    /// Its place in the order of the values.
    position: u64,
    name: String,
    share: Share,
    /// Its fraction and its interval.
    cells: [Text; 2],
}

impl Frequent {
    pub fn add(&mut self, row: &Row) -> Result<()> {
        let share = Share::of(row)?;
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
            let entry = Entry {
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
    pub fn ranked(&self) -> Chart<'_> {
        let label = Text::plain("spectra, from the most frequent");
        let mut chart = Chart::new(Axis::linear(
            label,
            [0.4, self.kept.len() as f64 + 0.6],
            true,
        ));
        for (entry, rank) in self.kept.iter().zip(1u32..) {
            chart.add(rank.into(), 1.0, &entry.share);
        }
        chart.remarks = self.omission(self.kept.len());
        chart
    }

    /// The bars in the order of their values, each with its name.
    pub fn named(&self) -> Chart<'_> {
        let mut shown = Vec::from_iter(self.kept.iter().take(MOST_NAMED));
        shown.sort_by_key(|entry| entry.position);
        let names = Vec::from_iter(shown.iter().map(|entry| entry.name.replace(' ', ", ")));
        let label = Text::plain("positive, negative and zero eigenvalues");
        let mut chart = Chart::new(Axis::of_names(label, &names));
        for (entry, at) in shown.iter().zip(0u32..) {
            chart.add(at.into(), 1f64.min(names.len() as f64 / 4.0), &entry.share);
        }
        chart.remarks = self.omission(shown.len());
        chart
    }

    fn omission(&self, shown: usize) -> Text {
        match self.values {
            all if all == shown as u64 => Text::default(),
            all => Text::plain(&format!(
                " Only the {shown} most frequent of {all} values are drawn."
            )),
        }
    }

    /// The number of values, and the first of the most frequent with its fraction and interval.
    pub fn cells(&self) -> Vec<Text> {
        let mut cells = vec![Text::plain(&self.values.to_string())];
        if let Some(Entry {
            name, cells: own, ..
        }) = self.kept.first()
        {
            cells.push(Text::plain(&name.replace('-', "−")));
            cells.extend(own.clone());
        }
        cells.resize(4, Text::default());
        cells
    }
}
