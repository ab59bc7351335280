//! A drawing for Graphviz. Negative edges are dashed, and weights other than ±1 are labels.

use std::io::Write;

use super::spelling;
use crate::error::Result;
use crate::format::labels::Labels;
use crate::graph::Matrix;

pub fn write(matrix: &Matrix, labels: &Labels, out: &mut dyn Write) -> Result<()> {
    // Graphviz makes up another name for a node whose own starts with `%`.
    let name = |v| match string(&labels.name(v)) {
        name if name.starts_with('%') => name.replacen('%', "&#37;", 1),
        name => name,
    };
    writeln!(out, "graph signing {{")?;
    for v in 0..matrix.order() {
        writeln!(out, "  \"{}\";", name(v))?;
    }
    for (edge, (u, v)) in matrix.edges().enumerate() {
        // Graphviz's own `weight` steers the layout, and cannot be negative.
        let sign = match matrix.is_negative(edge) {
            true => "sign=-1, style=dashed",
            false => "sign=1",
        };
        let label = spelling::caption(matrix, edge).map(|text| format!(", label=\"{text}\""));
        let (u, v, label) = (name(u), name(v), label.unwrap_or_default());
        writeln!(out, "  \"{u}\" -- \"{v}\" [{sign}{label}];")?;
    }
    Ok(writeln!(out, "}}")?)
}

/// What stands between quotes for `text`. Graphviz takes a long string only in pieces.
fn string(text: &str) -> String {
    let mut string = String::new();
    for (count, letter) in (1..).zip(text.chars()) {
        match letter {
            '\\' | '"' => string.extend(['\\', letter]),
            '&' => string.push_str("&amp;"),
            _ => string.push(letter),
        }
        string.push_str(if count % 2_000 == 0 { "\" + \"" } else { "" });
    }
    string
}
