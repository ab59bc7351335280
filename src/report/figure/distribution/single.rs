//! One distribution: what it is of, its figure, and its row of a table.

use num_bigint::BigUint;

use super::bins::{Bins, eigenvalue, marks};
use super::frequent::FrequentValues;
use super::numbers::NumericValues;
use crate::error::Result;
use crate::experiment::table::Row;
use crate::graph::Matrix;
use crate::prove::{Question, Statistic};
use crate::report::document::Figure;
use crate::report::table::listing::LONGEST_SOURCE;
use crate::report::text::{Text, abridged};
use crate::report::{labels, number};
use crate::words::counted;

pub struct Distribution {
    /// Its first row.
    pub first: Row,
    statistic: Statistic,
    total: BigUint,
    /// Of a determinant or a rank.
    numbers: Option<NumericValues>,
    /// Of any other statistic.
    frequent: FrequentValues,
    bins: Bins,
}

impl Distribution {
    pub fn new(first: &Row) -> Result<Self> {
        let statistic = first.get("statistic").parse()?;
        let is_number = matches!(statistic, Statistic::Determinant | Statistic::Rank);
        Ok(Self {
            first: first.clone(),
            statistic,
            total: BigUint::ZERO,
            numbers: is_number.then(|| NumericValues::new(first)).transpose()?,
            frequent: FrequentValues::default(),
            bins: Bins::default(),
        })
    }

    /// Takes in a row, in the first pass.
    pub fn measure(&mut self, row: &Row) -> Result<()> {
        // The tables of format version 1 have no totals.
        match row.find("total") {
            Some(_) => self.total = row.parse("total")?,
            None => self.total += row.parse::<BigUint>("count")?,
        }
        match &mut self.numbers {
            Some(numbers) => numbers.measure(row),
            None => self.frequent.add(row),
        }
    }

    /// Takes in a row in the second pass, which only a figure needs.
    pub fn fill(&mut self, row: &Row) -> Result<()> {
        match &mut self.numbers {
            Some(numbers) => numbers.fill(row),
            None if self.statistic.has_bins() => self.bins.add(row),
            None => Ok(()),
        }
    }

    pub fn is_of_numbers(&self) -> bool {
        self.numbers.is_some()
    }

    fn is_exact(&self) -> bool {
        self.first.get("method") != "sample"
    }

    fn source(&self) -> String {
        let mut words = abridged(&labels::source(&self.first), LONGEST_SOURCE);
        match (self.first.get("family"), self.first.position()) {
            (_, "" | "0") => {}
            ("", line) => words += &format!(", line {line}"),
            (_, instance) => words += &format!(", instance {instance}"),
        }
        if labels::is_laplacian(&self.first) {
            words += ", Laplacian";
        }
        if let Some(negative) = labels::unusual_negative(&self.first) {
            words += &format!(", negative {negative}");
        }
        words
    }

    /// `asked` are the questions about the same `matrix`, whose bounds may be marked.
    pub fn figure(&self, name: String, matrix: &Matrix, asked: &[Question]) -> Result<Figure> {
        let (statistic, diagonal) = (self.statistic, self.first.parse("diagonal")?);
        let (what, chart) = match (&self.numbers, statistic) {
            (Some(numbers), _) => (statistic.name(), numbers.chart(statistic.name())),
            (_, Statistic::Spectrum) => ("spectrum", self.frequent.ranked()),
            (_, Statistic::Inertia) => ("inertia", self.frequent.named()),
            _ => {
                // The marks are those of an adjacency matrix.
                let marks = match labels::is_laplacian(&self.first) {
                    true => Vec::new(),
                    false => marks(matrix, statistic, diagonal, asked)?,
                };
                (eigenvalue(statistic), self.bins.chart(statistic, marks))
            }
        };
        let samples = || {
            self.first
                .parse("total")
                .map(|n| counted(n, "random signing"))
        };
        let mut caption = match self.is_exact() {
            true => Text::plain("Exact, over all ") + number::total(&self.total) + " signings",
            false => Text::plain(&format!("From {}", samples()?)),
        };
        let mut words = format!(", with the diagonal {diagonal}.");
        if let Some(negative) = labels::unusual_negative(&self.first) {
            words += &format!(" Each sign is negative with probability {negative}.");
        }
        if chart.bars.iter().any(|(.., bar)| bar.interval.is_some()) {
            let level = self.first.get("confidence");
            words += &format!(" With confidence {level}, all the intervals hold at once.");
        }
        if self.first.get("certified") == "false" {
            words += " The value of each signing is not proved.";
        }
        caption = caption + Text::plain(&words);
        Ok(Figure {
            name,
            title: Text::plain(&format!("Distribution of the {what} of {}", self.source())),
            caption: caption + chart.remarks.clone(),
            drawing: chart.plot(&self.total, self.is_exact()).draw(),
        })
    }

    /// The graph, the statistic, the diagonal and the samples, and then the cells of its kind.
    pub fn cells(&self, with_diagonal: bool) -> Vec<Text> {
        let samples = match (self.is_exact(), self.first.get("certified")) {
            (true, _) => String::new(),
            (_, "true") => self.total.to_string(),
            _ => format!("{}, uncertified", self.total),
        };
        let diagonal = self.first.find("diagonal").filter(|_| with_diagonal);
        let diagonal = diagonal.unwrap_or_default();
        let shared = [&self.source(), self.statistic.name(), diagonal, &samples].map(Text::plain);
        let own = self
            .numbers
            .as_ref()
            .map_or_else(|| self.frequent.cells(), NumericValues::cells);
        shared.into_iter().chain(own).collect()
    }
}
