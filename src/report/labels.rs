//! The words for what a row is about, as the user wrote them. The tables hold a bound in lowest
//! terms, and put an apostrophe before text that a spreadsheet would take for a formula.

use std::collections::HashMap;

use super::text::Text;
use crate::error::Result;
use crate::experiment::Config;
use crate::experiment::table::Row;
use crate::format::spreadsheet_text;
use crate::prove::{Bound, Property, Question};
use crate::request::Task;

/// The column `negative_probability` where all signings are equally likely.
pub const FAIR: &str = "0.5";

/// The bounds as they were typed, by their block and their lowest terms.
#[derive(Default)]
pub struct Bounds(HashMap<(String, String), String>);

impl Bounds {
    pub fn of_run(config: &Config) -> Self {
        let mut bounds = Self::default();
        for (block, number) in config.blocks.iter().zip(1u64..) {
            bounds.insert(&number.to_string(), &block.tasks);
        }
        bounds
    }

    /// For the rows of a command, which have no block.
    pub fn of_tasks(tasks: &[Task]) -> Self {
        let mut bounds = Self::default();
        bounds.insert("", tasks);
        bounds
    }

    fn insert(&mut self, block: &str, tasks: &[Task]) {
        for task in tasks {
            if let Some(bound) = task.question().and_then(Question::bound) {
                let key = (block.to_owned(), bound.to_string());
                self.0.insert(key, bound.as_typed());
            }
        }
    }

    /// `None` for a property that takes no bound.
    pub fn typed<'a>(&'a self, row: &'a Row) -> Option<&'a str> {
        let cell = Some(unguarded(row.get("bound"))).filter(|cell| !cell.is_empty())?;
        let typed = self.0.get(&(row.get("block").to_owned(), cell.to_owned()));
        Some(typed.map_or(cell, String::as_str))
    }
}

/// A cell without the apostrophe that guards it. One that is part of the text stays.
pub fn unguarded(cell: &str) -> &str {
    let text = cell.strip_prefix('\'');
    text.filter(|text| spreadsheet_text(text) == cell)
        .unwrap_or(cell)
}

/// The family with its parameters, or the file.
pub fn source(row: &Row) -> String {
    unguarded(&row.source()).to_owned()
}

pub fn is_laplacian(row: &Row) -> bool {
    row.find("matrix") == Some("laplacian")
}

/// Whether the diagonal takes signs, if that is not as usual for the row's property.
pub fn unusual_diagonal(row: &Row) -> Option<&str> {
    let property: Property = row.get("property").parse().ok()?;
    let usual = Question::from_options(property, "0".parse::<Bound>().ok().as_ref(), None);
    let usual = usual.ok()?.diagonal().to_string();
    Some(row.get("diagonal")).filter(|&diagonal| diagonal != usual && !is_laplacian(row))
}

/// The probability of a negative sign, if it is not 1/2.
pub fn unusual_negative(row: &Row) -> Option<&str> {
    row.find("negative_probability")
        .filter(|&negative| ![FAIR, ""].contains(&negative))
}

/// Whether a row of the summary counts every graph of a file exactly. Those graphs are a whole
/// population, whose mean is not in doubt.
fn is_census(row: &Row) -> bool {
    row.get("family").is_empty() && row.get("method") == "exact"
}

/// Whether a row of the summary is an estimate, with an interval.
pub fn has_interval(row: &Row) -> bool {
    match row.get("interval") {
        "" => false,
        // Undecided signings leave even an exact count in doubt.
        _ if row.get("certified") == "false" => true,
        kind => kind != "exact" && !is_census(row),
    }
}

/// A property, whether equality fails it, and of which matrix. Each kind has figures and tables of its own.
#[derive(Clone, Copy, PartialEq)]
pub struct PropertyKind {
    pub property: Property,
    pub is_strict: bool,
    pub is_laplacian: bool,
}

impl PropertyKind {
    pub fn of(row: &Row) -> Result<Self> {
        Ok(Self {
            property: row.get("property").parse()?,
            is_strict: row.get("strict") == "true",
            is_laplacian: is_laplacian(row),
        })
    }

    /// For the names of files.
    pub fn name(self) -> String {
        let strict = if self.is_strict { "-strict" } else { "" };
        let matrix = if self.is_laplacian { "-laplacian" } else { "" };
        format!("{}{strict}{matrix}", self.property)
    }

    /// As in "… signings".
    pub fn adjective(self) -> String {
        let matrix = if self.is_laplacian { "Laplacian-" } else { "" };
        let adjective = match self.property {
            Property::Psd if self.is_strict => return format!("{matrix}positive definite"),
            Property::Psd => "positive semidefinite",
            Property::Bounded => "eigenvalue-bounded",
            Property::Radius => "radius-bounded",
            Property::Ramanujan => "Ramanujan",
            Property::RamanujanUpper => "one-sided Ramanujan",
            other => other.name(),
        };
        let strictly = if self.is_strict { "strictly " } else { "" };
        format!("{strictly}{matrix}{adjective}")
    }
}

/// What a caption has to explain of its rows' questions.
#[derive(Clone, Copy, Default)]
pub struct CaptionTerms {
    cover: bool,
    matching: bool,
    negative: bool,
}

impl CaptionTerms {
    pub fn add(&mut self, bound: &str, negative: &str) {
        self.cover |= bound == "cover";
        self.matching |= bound == "matching";
        self.negative |= ![FAIR, ""].contains(&negative);
    }

    /// Sentences to end a caption with.
    pub fn explained(self, kind: PropertyKind) -> Text {
        Text::default()
            .and_if(kind.is_laplacian, " The property is that of the signed Laplacian.")
            .and_if(kind.is_strict, " An eigenvalue on the bound fails.")
            .and_if(self.cover, " The bound `cover` is the spectral radius of each graph's universal cover.")
            .and_if(self.matching, " The bound `matching` is the largest root of each graph's matching polynomial.")
            .and_if(self.negative, " Where `negative` is given, each sign is negative with that probability, and signings are weighted accordingly.")
    }
}
