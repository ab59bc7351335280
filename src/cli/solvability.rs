//! The `solvability` command.

use super::input::Graphs;
use super::output::rows::{self, edge_list};
use crate::error::Result;
use crate::solve::solvability;

/// Find the fewest edges to add so that some signing is invertible
///
/// `index` is their number, or `none` for the 1×1 zero matrix, and `added_edges` lists them. Any
/// non-zero weights on them will do. `deficiency` is n less the largest rank of a signing.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  signings solvability --family complete-bipartite:a=2,b=5")]
pub struct Args {
    #[command(flatten)]
    graphs: Graphs,
}

pub fn run(args: Args) -> Result<()> {
    let columns = ["deficiency", "index", "added_edges"];
    rows::tabulate(&args.graphs, &columns, None, |input| {
        let answer = solvability(&input.matrix)?;
        let index = answer
            .index()
            .map_or("none".into(), |index| index.to_string());
        let edges = edge_list(&input.labels, answer.added_edges.into_iter().flatten());
        Ok(vec![(
            vec![answer.deficiency.to_string(), index, edges],
            None,
        )])
    })
}
