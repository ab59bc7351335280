//! The words for what a row is about, as the user wrote them. The tables hold a bound in lowest
//! terms, and put an apostrophe before text that a spreadsheet would take for a formula.

use std::collections::HashMap;

use crate::error::Result;
use crate::experiment::table::Row;
use crate::experiment::{Manifest, Task};
use crate::format::spreadsheet_text;
use crate::prove::{Bound, Property, Question};

/// The bounds as they were typed, by their block and their lowest terms.
#[derive(Default)]
pub struct Bounds(HashMap<(String, String), String>);

impl Bounds {
    pub fn of_run(manifest: &Manifest) -> Result<Self> {
        let mut bounds = Self::default();
        for (block, number) in manifest.parse_config()?.blocks.iter().zip(1u64..) {
            bounds.insert(&number.to_string(), &block.tasks);
        }
        Ok(bounds)
    }

    /// For the rows of a command, which have no block.
    pub fn of_tasks(tasks: &[Task]) -> Self {
        let mut bounds = Self::default();
        bounds.insert("", tasks);
        bounds
    }

    fn insert(&mut self, block: &str, tasks: &[Task]) {
        for task in tasks {
            if let Task::Property(question) = task
                && let Some(bound) = question.bound()
            {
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

/// Whether the diagonal takes signs, if that is not as usual for the row's property.
pub fn unusual_diagonal(row: &Row) -> Option<&str> {
    let property: Property = row.get("property").parse().ok()?;
    let usual = Question::from_options(property, "0".parse::<Bound>().ok().as_ref(), None);
    let usual = usual.ok()?.diagonal().to_string();
    Some(row.get("diagonal")).filter(|&diagonal| diagonal != usual)
}

/// Whether a row of the summary counts every graph of a file exactly. Those graphs are a whole
/// population, whose mean is not in doubt.
fn is_census(row: &Row) -> bool {
    row.get("family").is_empty() && row.get("method") == "exact"
}

/// Whether a row of the summary is an estimate, with an interval.
pub fn has_interval(row: &Row) -> bool {
    !is_census(row) && !["", "exact"].contains(&row.get("interval"))
}

/// As in "… signings".
pub fn adjective(property: Property) -> &'static str {
    match property {
        Property::Invertible => "invertible",
        Property::Singular => "singular",
        Property::Psd => "positive semidefinite",
        Property::Bounded => "eigenvalue-bounded",
        Property::Radius => "radius-bounded",
        Property::Ramanujan => "Ramanujan",
        Property::RamanujanUpper => "one-sided Ramanujan",
    }
}
