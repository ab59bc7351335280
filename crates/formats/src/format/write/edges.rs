//! An edge list with weights, as networkx's `read_weighted_edgelist` takes it.
//!
//! An isolated vertex is a loop of weight 0, which names it and changes no entry.
//!
//! networkx knows no quotes and ends a line at any `#`, so a name is written bare or not at all. A
//! table for spreadsheets has quotes, and an apostrophe before what they would run.

use std::io::{Cursor, Write};

use super::spelling::{self, Spelling};
use crate::choice::Choice;
use crate::error::Result;
use crate::format::labels::Labels;
use crate::format::options::{Delimiter, ReadOptions};
use crate::format::origin::spreadsheet_text;
use crate::format::read::reader::Reader;
use crate::format::text::directive;
use crate::format::text::fault::refuse;
use crate::graph::Matrix;

pub fn write(
    matrix: &Matrix,
    labels: &Labels,
    mut delimiter: Delimiter,
    out: &mut dyn Write,
) -> Result<()> {
    let (n, has_names) = (matrix.order(), labels.first().is_none());
    let is_table = delimiter != Delimiter::Space;
    let any_name =
        |has: fn(char) -> bool| has_names && (0..n).any(|v| labels.name(v).contains(has));
    if !is_table && any_name(char::is_whitespace) {
        delimiter = Delimiter::Tab;
    }
    let (gap, spelling) = (delimiter.mark().unwrap_or(' '), Spelling::new(matrix));
    let flags = format!(
        "--format edges --header no --delimiter {}",
        delimiter.name()
    );
    let mut text = format!("# {} {flags}\n", directive::FLAGS).into_bytes();
    writeln!(text, "# vertices: {n}, edges: {}", matrix.size())?;
    spelling.write_comments('#', has_names.then_some(labels), is_table, &mut text)?;
    if !is_table && any_name(|c| "%/>`*".contains(c)) {
        writeln!(text, "# {}", directive::HASH_ONLY)?;
    }
    writeln!(text, "# source{gap}target{gap}weight")?;
    let name = |v| match is_table {
        true => spelling::field(&spreadsheet_text(&labels.name(v)), gap),
        false => labels.name(v),
    };
    for (edge, (u, v)) in matrix.edges().enumerate() {
        let (u, v, weight) = (name(u), name(v), spelling.entry(edge));
        writeln!(text, "{u}{gap}{v}{gap}{weight}")?;
    }
    for (v, _) in matrix
        .degrees()
        .into_iter()
        .enumerate()
        .filter(|&(_, degree)| degree == 0)
    {
        writeln!(text, "{0}{gap}{0}{gap}0", name(v))?;
    }
    if (!is_table && any_name(|c| c == '#')) || (has_names && !reads_back(&text, matrix, labels)) {
        return refuse!(_ =>
            "an edge list cannot hold the names of these vertices, since a reader would take one for a comment, a quotation or another name; give --output-format graphml");
    }
    Ok(out.write_all(&text)?)
}

/// Names such as `1` and `1.0` would become one vertex. Only the reader knows all such cases.
fn reads_back(text: &[u8], matrix: &Matrix, labels: &Labels) -> bool {
    let source = Box::new(Cursor::new(text.to_vec()));
    let reader = Reader::new(source, String::new(), &ReadOptions::default());
    let record = reader.ok().and_then(|mut reader| reader.next()?.ok());
    record.is_some_and(|record| {
        record.matrix == *matrix
            && (0..matrix.order()).all(|v| record.labels.name(v) == labels.name(v))
    })
}
