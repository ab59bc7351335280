//! The stored rows that may be wrong, and are therefore never kept.
//!
//! The program that wrote format version 2 could refute a bound on the smallest eigenvalue with a
//! vector that speaks of the largest. It did so only in a component that it factored in fronts, and
//! that is not bipartite, since there both sides are the same. Version 1 had no fronts.

use std::path::Path;

use super::graphs::stored_graph;
use super::journal::Heading;
use super::manifest::Build;
use crate::error::Result;
use crate::experiment::config::Config;
use crate::graph::order::fill::eliminate;
use crate::graph::{Forest, Matrix, Part};
use crate::prove::{Property, Statistic};
use crate::request::{Method, Task};
use crate::words::counted;

/// Fronts were taken above twice this many multiply-adds. The half allows for a change in the order
/// of elimination since.
const OPERATIONS: u64 = 4_000_000;
/// Not even a dense matrix of lower order reached that switch.
const ORDER: usize = 360;
/// A count also took them for a single class, where the entries outnumber the rows by this much.
const EXCESS: usize = 400;

/// Whether a build may have stored a wrong row for any task of a config.
pub fn is_in_question(build: Build, config: &Config) -> bool {
    let mut tasks = config.blocks.iter().flat_map(|block| &block.tasks);
    build.table_version == 2 && build.verdict_version == 0 && tasks.any(asks_lower_side)
}

/// Whether a row that such a build stored in `folder`, whole or in part, may be wrong.
pub fn is_doubtful(config: &Config, folder: &Path, heading: &Heading) -> Result<bool> {
    let Some((block, task)) = heading.asked(config) else {
        return Ok(false);
    };
    let is_exact = heading.method == Method::Exact;
    // Lanczos's verdicts took no factorisation. A short code is of a small graph.
    if !asks_lower_side(task)
        || !is_exact && block.settings().design.lanczos
        || (1..EXCESS / 6).contains(&heading.graph.len())
    {
        return Ok(false);
    }
    let matrix = stored_graph(folder, &heading.graph, &heading.graph_file)?;
    let is_psd = task.question().is_some();
    Ok(Part::in_order(&matrix).any(|part| was_at_risk(&part.matrix, is_psd, is_exact)))
}

fn asks_lower_side(task: &Task) -> bool {
    task.question().map(|asked| asked.property()) == Some(Property::Psd)
        || task.quantity().map(|asked| asked.statistic()) == Some(Statistic::Smallest)
}

fn was_at_risk(component: &Matrix, is_psd: bool, is_exact: bool) -> bool {
    let n = component.order();
    // Only refutations were wrong, and with a zero on its diagonal no signing is semidefinite.
    if is_psd && component.loops() < n || Forest::new(component).bipartite {
        return false;
    }
    // So many entries in a factor take more multiply-adds than that, however they are spread.
    let entries = 2 * (2 * OPERATIONS * n as u64).isqrt() as usize;
    is_exact && component.size() >= n + EXCESS
        || n >= ORDER
            && eliminate(component, &[], entries).is_none_or(|all| all.operations() > OPERATIONS)
}

/// Tells of so many doubtful rows, and what becomes of them.
pub fn message(rows: u64, folder: &Path, fate: &str) -> String {
    format!(
        "{} stored in {} may be wrong, as an earlier release could err on `psd` and `smallest` for \
         large matrices; {fate}",
        counted(rows, "row"),
        folder.display()
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::family::Family;

    #[test]
    fn only_what_could_reach_the_fronts_is_at_risk() {
        for (family, is_psd, [sampled, counted]) in [
            ("complete:n=29", false, [false, false]),
            ("complete:n=30", false, [false, true]),
            ("complete:n=359", false, [false, true]),
            ("complete:n=364", false, [true, true]),
            ("complete:n=364", true, [false, false]),
            ("all-ones:n=364", true, [true, true]),
            ("complete-bipartite:a=400,b=400", false, [false, false]),
            ("cycle:n=5001", false, [false, false]),
            ("regular:n=700,d=3", false, [false, false]),
            ("regular:n=1600,d=4", false, [true, true]),
        ] {
            let matrix = family.parse::<Family>().unwrap().generate(1, 0).unwrap();
            let found = [false, true].map(|is_exact| was_at_risk(&matrix, is_psd, is_exact));
            assert_eq!(found, [sampled, counted], "{family}");
        }
    }
}
