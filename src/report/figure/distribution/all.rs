//! The distributions of a run, in two passes over `histograms.csv` and in bounded memory.

use std::collections::BTreeMap;

use super::single::Distribution;
use crate::error::Result;
use crate::experiment::HISTOGRAMS;
use crate::experiment::table::Row;
use crate::experiment::table::answers::{continues, origin_of};
use crate::report::document::Align::{self, Left, Right};
use crate::report::document::{Figure, Table};
use crate::report::figure::points::Certainty;
use crate::report::stored::Stored;
use crate::report::table::listing::MOST_ROWS;
use crate::report::text::Text;
use crate::words::counted;

/// The first graph of each family and parameters, or of each file, has figures up to this many.
const MOST_FIGURES: usize = 24;
/// Later graphs have them only to make up this many.
const FEW_FIGURES: usize = 12;

#[derive(Default)]
pub struct Distributions {
    /// How many are exact, sampled and uncertified.
    pub counts: [u64; 3],
    /// Those that are listed or drawn, by their position in the run.
    kept: BTreeMap<usize, Distribution>,
    drawn: Vec<usize>,
}

impl Distributions {
    pub fn read(stored: &Stored) -> Result<Self> {
        let (mut all, mut leader) = (Self::default(), None::<Row>);
        each_value(stored, |index, row| {
            if index as u64 == all.count() {
                all.counts[Certainty::of(row) as usize] += 1;
                let is_akin = |leader: &Row| {
                    leader.get("block") == row.get("block") && leader.source() == row.source()
                };
                let first = leader.take().filter(is_akin).unwrap_or_else(|| row.clone());
                let is_drawn = origin_of(leader.insert(first)) == origin_of(row)
                    && all.drawn.len() < MOST_FIGURES;
                all.drawn.extend(is_drawn.then_some(index));
                if is_drawn || index < MOST_ROWS {
                    all.kept.insert(index, Distribution::new(row)?);
                }
            }
            all.kept
                .get_mut(&index)
                .map_or(Ok(()), |own| own.measure(row))
        })?;
        let others = all.kept.keys().filter(|index| !all.drawn.contains(index));
        let others = Vec::from_iter(others.take(FEW_FIGURES.saturating_sub(all.drawn.len())));
        all.drawn.extend(others);
        all.drawn.sort_unstable();
        each_value(stored, |index, row| match all.kept.get_mut(&index) {
            Some(own) if all.drawn.contains(&index) => own.fill(row),
            _ => Ok(()),
        })?;
        Ok(all)
    }

    fn count(&self) -> u64 {
        self.counts.iter().sum()
    }

    pub fn figures(&self, stored: &Stored) -> Result<Vec<Figure>> {
        let figures = self.drawn.iter().map(|index| {
            let (own, name) = (&self.kept[index], format!("histogram-{}", index + 1));
            let graph = stored.graph(&own.first)?;
            own.figure(name, &graph, &stored.questions(&own.first)?)
        });
        figures.collect()
    }

    pub fn tables(&self) -> Vec<Table> {
        let numbers = self.table(
            true,
            ["distributions", "Distributions", "The number of different values, the greatest, and the signings or samples by the sign of theirs."],
            &[("greatest", Right), ("negative", Right), ("zero", Right), ("positive", Right)],
        );
        let spectra = self.table(
            false,
            ["eigenvalues", "Distributions of eigenvalues", "The number of values or bins that occur, and the most frequent. A spectrum is given by the coefficients of its characteristic polynomial, and an inertia by the numbers of positive, negative and zero eigenvalues."],
            &[("most frequent", Left), ("fraction", Left), ("interval", Left)],
        );
        numbers.into_iter().chain(spectra).collect()
    }

    fn table(
        &self,
        of_numbers: bool,
        [name, title, caption]: [&str; 3],
        own: &[(&str, Align)],
    ) -> Option<Table> {
        let mut listed = Vec::from_iter(self.kept.values());
        listed.retain(|own| own.is_of_numbers() == of_numbers);
        let diagonal = listed.first()?.first.get("diagonal");
        let diagonal_varies = listed
            .iter()
            .any(|own| own.first.get("diagonal") != diagonal);
        let (all, drawn) = (counted(self.count(), "distribution"), self.drawn.len());
        let figures = format!(" Of the run's {all}, {drawn} have figures.");
        let rest =
            format!(" Only those and the first {MOST_ROWS} are listed; `{HISTOGRAMS}` has all.");
        let caption = Text::plain(caption)
            .and_if(self.count() > drawn as u64, &figures)
            .and_if(self.count() > self.kept.len() as u64, &rest);
        let shared = [
            ("graph", Left),
            ("of", Left),
            ("diagonal", Left),
            ("samples", Right),
            ("values", Right),
        ];
        let rows = Vec::from_iter(listed.iter().map(|own| own.cells(diagonal_varies)));
        let columns = [&shared, own].concat();
        Some(Table::new(name.into(), title, caption, &columns, rows))
    }
}

/// Visits each row with the index of its distribution.
fn each_value(stored: &Stored, mut visit: impl FnMut(usize, &Row) -> Result<()>) -> Result<()> {
    let (mut first, mut count) = (None::<Row>, 0);
    stored.each_row(HISTOGRAMS, |row| {
        if !first.as_ref().is_some_and(|first| continues(first, row)) {
            (first, count) = (Some(row.clone()), count + 1);
        }
        visit(count - 1, row)
    })
}
