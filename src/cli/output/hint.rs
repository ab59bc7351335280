//! Advice for a person at a terminal, given once.

use std::io::{self, IsTerminal};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::progress::say;
use crate::error::Result;
use crate::experiment::{Manifest, RESULTS, table};
use crate::graph::Matrix;
use crate::prove::{Property, Question};

/// Points from the Ramanujan bound, which nearly all signings of an irregular graph meet, to `cover`.
pub struct CoverHint {
    /// The Ramanujan property that is asked, if anyone is there to read the hint.
    asked: Option<Property>,
    is_given: AtomicBool,
}

impl CoverHint {
    pub fn new<'a>(questions: impl IntoIterator<Item = &'a Question>) -> Self {
        let questions = Vec::from_iter(questions);
        let is_cover = |question: &&Question| {
            question
                .bound()
                .is_some_and(|bound| bound.to_string() == "cover")
        };
        let is_news = io::stderr().is_terminal() && !questions.iter().any(is_cover);
        let mut properties = questions.iter().map(|question| question.property());
        Self {
            asked: properties.find(|&property| is_news && is_ramanujan(property)),
            is_given: AtomicBool::new(false),
        }
    }

    /// Gives the hint if this is the first irregular graph.
    pub fn see(&self, matrix: &Matrix) {
        if self.asked.is_some() && !self.is_given.load(Relaxed) {
            let degrees = matrix.degrees();
            if degrees.iter().any(|&degree| degree != degrees[0]) {
                self.give("--bound cover");
            }
        }
    }

    fn give(&self, spelling: &str) {
        let property = match self.asked {
            Some(Property::Ramanujan) => Property::Radius,
            _ => Property::Bounded,
        };
        if !self.is_given.swap(true, Relaxed) {
            say(format_args!(
                "hint: on an irregular graph, `{property}` with {spelling} is the sharper test"
            ));
        }
    }

    /// Gives the hint if a finished run calls for it.
    pub fn after_run(manifest: &Manifest, folder: &Path) -> Result<()> {
        let config = manifest.parse_config()?;
        let tasks = config.blocks.iter().flat_map(|block| &block.tasks);
        let hint = Self::new(tasks.filter_map(|task| task.question()));
        if hint.asked.is_none() {
            return Ok(());
        }
        for row in table::read(&folder.join(RESULTS))? {
            let row = row?;
            if row.get("min_degree") != row.get("max_degree")
                && is_ramanujan(row.parse("property")?)
            {
                hint.give("bound = \"cover\"");
                break;
            }
        }
        Ok(())
    }
}

fn is_ramanujan(property: Property) -> bool {
    matches!(property, Property::Ramanujan | Property::RamanujanUpper)
}
