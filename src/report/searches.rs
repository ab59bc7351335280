//! The tables that sum up searches, such as `find` and `minimize`, for a report and for a terminal.

use std::path::Path;

use super::document::Align::{self, Left, Right};
use super::document::Table;
use super::labels::{Bounds, unguarded};
pub use super::table::listing::MOST_ROWS;
use super::table::listing::{FirstRows, source};
use super::text::Text;
use crate::error::Result;
use crate::experiment::table::Row;
use crate::experiment::{Manifest, SUMMARY, each_search_summary};
use crate::words::counted;

/// A longer graph6 string gives way to the graph's line or instance.
const LONGEST_CODE: usize = 48;

/// What a table shows of a command, after the source, the question and the number of graphs.
struct Shown {
    command: &'static str,
    title: &'static str,
    caption: &'static str,
    /// The heading of each column, and the summary's name for it. One that ends in `_` is of a graph.
    columns: &'static [(&'static str, &'static str)],
}

#[rustfmt::skip]
const OPTIMA: Shown = Shown {
    command: "",
    title: "",
    caption: "The least and the greatest value among the best signings found, rounded outwards, and the first graph with each. A signing is optimal if it is proved that none is better. `optima.csv` has the signings.",
    columns: &[("optimal", "optimal"), ("least", "min_value"), ("least at", "min_"), ("greatest", "max_value"), ("greatest at", "max_")],
};

#[rustfmt::skip]
const SHOWN: [Shown; 7] = [
    Shown {
        command: "find",
        title: "Graphs that have a signing with a property",
        caption: "Each yes and each no is proved. An answer is unknown where the budget was spent first. `findings.csv` has the witnesses.",
        columns: &[("yes", "yes"), ("no", "no"), ("unknown", "unknown"), ("first no", "no_"), ("first unknown", "unknown_")],
    },
    Shown { command: "minimize", title: "The best signing of each graph", ..OPTIMA },
    Shown { command: "maximize", title: "The signing of greatest value of each graph", ..OPTIMA },
    Shown {
        command: "enumerate",
        title: "Classes of signings",
        caption: "The classes listed for all graphs together, the graphs without any, and the first graphs with the fewest and with the most. A `limit` cuts each list short. `classes.csv` has the classes.",
        columns: &[("classes", "classes"), ("with none", "no"), ("fewest", "min_value"), ("fewest at", "min_"), ("most", "max_value"), ("most at", "max_")],
    },
    Shown {
        command: "frustration",
        title: "The frustration index of each signed graph",
        caption: "The graphs whose index is proved, the least lower bound and the greatest upper bound, and the first graph with each. `frustration.csv` has the switchings.",
        ..OPTIMA
    },
    Shown {
        command: "canonical",
        title: "Automorphisms up to switching",
        caption: "The least and the greatest order of a group, and the first graph with each. `canonical.csv` has the canonical forms.",
        columns: OPTIMA.columns.split_at(1).1,
    },
    Shown {
        command: "solvability",
        title: "The deficiency of each graph",
        caption: "The least and the greatest deficiency, and the first graph with each. `solvability.csv` has the edges to add.",
        columns: OPTIMA.columns.split_at(1).1,
    },
];

/// One for each command that the run has.
pub fn tables(manifest: &Manifest, folder: &Path) -> Result<Vec<Table>> {
    let mut all = SHOWN.each_ref().map(|shown| (shown, FirstRows::default()));
    if manifest.search_tables().next().is_some() {
        let bounds = Bounds::of_run(&manifest.parse_config()?);
        each_search_summary(folder, &mut |row| {
            let mut own = all
                .iter_mut()
                .filter(|(shown, _)| shown.command == row.get("command"));
            own.try_for_each(|(shown, rows)| rows.push(|| Ok(shown.cells(row, &bounds))))
        })?;
    }
    let all = all.into_iter().filter(|(_, rows)| rows.count > 0);
    Ok(all.map(|(shown, rows)| shown.table(rows)).collect())
}

/// The sentence of a report's overview on its searches.
pub fn overview(manifest: &Manifest, folder: &Path) -> Result<Option<String>> {
    let (mut all, mut open) = (0, 0);
    if manifest.search_tables().next().is_some() {
        each_search_summary(folder, &mut |row| {
            let graphs: u64 = row.parse("instances")?;
            let unproved = row.parse("optimal").map(|proved: u64| graphs - proved);
            // The other verbs answer nothing that could stay open.
            if let Ok(own) = row.parse("unknown").or(unproved) {
                (all, open) = (all + graphs, open + own);
            }
            Ok(())
        })?;
    }
    let searches = counted(all, "search result");
    Ok((all > 0).then(|| match open {
        0 => format!("{searches}, all proved."),
        _ => format!("{searches}, of which {open} are unknown or not proved optimal."),
    }))
}

impl Shown {
    fn cells(&self, row: &Row, bounds: &Bounds) -> Vec<Text> {
        let words = [
            row.get("property").to_owned() + row.get("objective"),
            if row.get("strict") == "true" {
                "strict"
            } else {
                ""
            }
            .to_owned(),
            row.find("up_to")
                .filter(|kind| !kind.is_empty())
                .map_or(String::new(), |kind| format!("up to {kind}")),
        ];
        let words = Vec::from_iter(words.into_iter().filter(|word| !word.is_empty()));
        let own = self
            .columns
            .iter()
            .map(|(_, name)| match name.ends_with('_') {
                true => graph(row, name),
                false => Text::plain(row.get(name)),
            });
        let start = [
            source(row, bounds),
            Text::plain(&words.join(", ")),
            Text::plain(row.get("instances")),
        ];
        start.into_iter().chain(own).collect()
    }

    fn table(&self, rows: FirstRows<Vec<Text>>) -> Table {
        let align = |name: &str| if name.ends_with('_') { Left } else { Right };
        let mut columns: Vec<(&str, Align)> =
            vec![("source", Left), ("asked", Left), ("graphs", Right)];
        columns.extend(
            self.columns
                .iter()
                .map(|&(heading, name)| (heading, align(name))),
        );
        let caption = Text::marked(self.caption) + rows.omission(SUMMARY);
        Table::new(
            self.command.to_owned(),
            self.title,
            caption,
            &columns,
            rows.kept,
        )
    }
}

/// The graph whose columns start with `prefix`, in graph6 or by its place.
fn graph(row: &Row, prefix: &str) -> Text {
    let [at, code] = ["at", "graph"].map(|part| row.get(&format!("{prefix}{part}")));
    match unguarded(code) {
        "" => Text::default(),
        code if code.len() <= LONGEST_CODE && !code.contains('/') => Text::code(code),
        _ if row.get("family").is_empty() => Text::plain(&format!("line {at}")),
        _ => Text::plain(&format!("instance {at}")),
    }
}
