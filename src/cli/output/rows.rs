//! What `find`, `minimize`, `solvability` and `inspect` share: a row for each matrix, with its
//! vertices named as the input names them.

use std::io::Write;
use std::path::Path;

use super::progress::say;
use super::table::Table;
use crate::cli::input::Graphs;
use crate::error::{Error, Result};
use crate::files;
use crate::format::{Input, Labels, Origin, spreadsheet_text};
use crate::graph::Matrix;
use crate::prove::{Query, Question};
use crate::request::parallel::map_in_order;
use crate::request::table::row::{bound_cell, graph_cell};
use crate::request::table::threshold::threshold_text;

/// A command's own cells, and the signing that `--output` would write.
pub type Row = (Vec<String>, Option<Vec<bool>>);

/// Writes a signed matrix, whose vertices have these labels, or refuses to.
pub type Writer<'a> = &'a dyn Fn(&Matrix, &Labels, &mut dyn Write) -> Result<()>;

/// Prints the rows of each input. With `output` there must be one input, whose last signing goes there.
pub fn tabulate(
    graphs: &Graphs,
    columns: &[&str],
    output: Option<(&Path, Writer)>,
    work: impl Fn(&Input) -> Result<Vec<Row>> + Sync,
) -> Result<()> {
    let mut inputs = graphs.read()?;
    if let Some((path, _)) = output {
        check_destination(path, graphs)?;
        let first = inputs.by_ref().take(2).collect::<Result<Vec<_>>>()?;
        if first.len() != 1 {
            let found = if first.is_empty() { "none" } else { "several" };
            return Err(Error::input(format!(
                "--output holds one matrix, but the input has {found}"
            )));
        }
        inputs = Box::new(first.into_iter().map(Ok));
    }
    let mut table = Table::new(&[&Origin::COLUMNS[..], &["graph", "n", "m"], columns].concat());
    let is_written = output.is_some();
    let rows = |input: Input| {
        let matrix = &input.matrix;
        let mut own = work(&input).map_err(|error| error.at(&input.origin))?;
        let size = [
            graph_cell(matrix),
            matrix.order().to_string(),
            matrix.size().to_string(),
        ];
        let shared = Vec::from_iter(input.origin.cells().into_iter().chain(size));
        let negative = own.last_mut().and_then(|(_, negative)| negative.take());
        let signed = negative
            .filter(|_| is_written)
            .map(|negative| (matrix.signed(&negative), input.labels.clone()));
        Ok((shared, own, signed))
    };
    let mut signed = None;
    let printed = map_in_order(inputs, rows, |(shared, own, matrix)| {
        signed = matrix;
        own.iter()
            .try_for_each(|(cells, _)| table.row(shared.iter().chain(cells)))
    });
    // The file is written even if the table's reader has gone away.
    let printed = printed.and_then(|()| table.finish());
    match (output, signed) {
        (Some((path, writer)), Some((matrix, labels))) => {
            let mut bytes = Vec::new();
            writer(&matrix, &labels, &mut bytes).map_err(|error| error.at(path.display()))?;
            files::write(path, &bytes)?;
        }
        (Some((path, _)), None) if printed.is_ok() => say(format_args!(
            "there is no signing to write to {}",
            path.display()
        )),
        _ => {}
    }
    printed
}

/// The columns that tell the threshold of a row.
pub const THRESHOLD_COLUMNS: [&str; 3] = ["bound", "bound_value", "strict"];

/// People see the bound as it was typed, and nothing that goes without saying.
pub fn threshold_cells(question: &Question, query: &Query) -> [String; 3] {
    let value = query
        .criterion
        .threshold()
        .map(|threshold| threshold_text(&threshold.t));
    let (value, strict) = (value.unwrap_or_default(), question.is_strict());
    if !Table::is_for_people() {
        return [bound_cell(question), value, strict.to_string()];
    }
    let typed = question
        .bound()
        .map(|bound| bound.as_typed())
        .unwrap_or_default();
    let value = if value == typed { String::new() } else { value };
    [typed, value, if strict { "true" } else { "" }.to_owned()]
}

/// Refuses, before the search, a destination that would lose its result or the input.
pub fn check_destination(path: &Path, graphs: &Graphs) -> Result<()> {
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty());
    let existing = path.canonicalize().ok();
    let problem = if path.as_os_str() == "-" {
        "standard output holds the table; name a file"
    } else if path.is_dir() {
        "it is a folder"
    } else if folder.is_some_and(|folder| !folder.is_dir()) {
        "its folder does not exist"
    } else if existing.is_some()
        && graphs
            .files
            .iter()
            .any(|file| file.canonicalize().ok() == existing)
    {
        "it is the input"
    } else {
        return Ok(());
    };
    Err(Error::input(format!(
        "cannot write to {}: {problem}",
        path.display()
    )))
}

/// A vertex's name, in quotes if it could be taken for part of a list.
pub fn name(labels: &Labels, vertex: usize) -> String {
    let name = labels.name(vertex);
    if name.is_empty() || name.contains(|c: char| c.is_whitespace() || "(),:\"".contains(c)) {
        format!("\"{}\"", name.replace('"', "\"\""))
    } else {
        name
    }
}

/// The items with a space between each two, safe to open in a spreadsheet.
pub fn list(items: impl IntoIterator<Item = String>) -> String {
    spreadsheet_text(&Vec::from_iter(items).join(" ")).into_owned()
}

pub fn vertex_list(labels: &Labels, vertices: &[usize]) -> String {
    list(vertices.iter().map(|&v| name(labels, v)))
}

/// As in `(0,3) (2,5)`.
pub fn edge_list(labels: &Labels, edges: impl Iterator<Item = (usize, usize)>) -> String {
    list(edges.map(|(u, v)| format!("({},{})", name(labels, u), name(labels, v))))
}

/// The entries of the input that the signing negates.
pub fn negative_edges(input: &Input, negative: &[bool]) -> String {
    let edges = input.matrix.edges().zip(negative);
    edge_list(
        &input.labels,
        edges.filter_map(|(edge, &negative)| negative.then_some(edge)),
    )
}
