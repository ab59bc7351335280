//! A LaTeX document with a TikZ picture on each page. The vertices lie on a circle, negative edges
//! are dashed, and weights other than ±1 are labels.

use std::io::Write;

use super::spelling;
use crate::error::Result;
use crate::format::labels::Labels;
use crate::format::text::fault::refuse;
use crate::graph::Matrix;

/// TeX's memory holds a picture of this many vertices and edges together.
const MOST_PARTS: usize = 3_000;
/// Longer names and weights are cut short.
const MOST_LETTERS: usize = 24;

pub const OPENING: &str = r"\documentclass{article}
\usepackage{tikz}
\pagestyle{empty}
\begin{document}
";
pub const CLOSING: &str = "\\end{document}\n";

pub fn write(matrix: &Matrix, labels: &Labels, out: &mut dyn Write) -> Result<()> {
    let n = matrix.order();
    if n + matrix.size() > MOST_PARTS {
        return refuse!(_ =>
            "a TikZ picture holds at most {MOST_PARTS} vertices and edges together; give --output-format dot");
    }
    // The circle grows to the width of the text, in centimetres, and then its vertices shrink.
    let wanted = (0.25 * n as f64).max(2.0);
    let radius = wanted.min(5.0);
    let angle = |v: usize| 90.0 - 360.0 * v as f64 / n as f64;
    writeln!(
        out,
        "\\begin{{tikzpicture}}[every node/.style={{scale={:.2}, inner sep=2pt}}, every loop/.style={{}},",
        (radius / wanted).max(0.1)
    )?;
    writeln!(
        out,
        "    vertex/.style={{draw, circle, fill=white, font=\\ttfamily}}, weight/.style={{fill=white, font=\\small\\ttfamily}},"
    )?;
    writeln!(out, "    positive/.style={{}}, negative/.style={{dashed}}]")?;
    for v in 0..n {
        let (place, name) = (format!("{:.2}:{radius}", angle(v)), text(&labels.name(v)));
        writeln!(out, "  \\node[vertex] (v{v}) at ({place}) {{{name}}};")?;
    }
    for (edge, (u, v)) in matrix.edges().enumerate() {
        let style = match matrix.is_negative(edge) {
            true => "negative",
            false => "positive",
        };
        let (left, right) = (angle(v) + 25.0, angle(v) - 25.0);
        let path = match u == v {
            true => format!("to[out={left:.0}, in={right:.0}, loop]"),
            false => "--".into(),
        };
        let label = spelling::caption(matrix, edge)
            .map(|weight| format!(" node[weight, pos=0.4] {{{}}}", text(&weight)));
        let label = label.unwrap_or_default();
        writeln!(out, "  \\draw[{style}] (v{u}) {path}{label} (v{v});")?;
    }
    Ok(writeln!(out, "\\end{{tikzpicture}}\n\\clearpage")?)
}

/// `name` for a typewriter font, which has every sign of ASCII at its own code. Letters that LaTeX
/// cannot set without further packages are given by their number in Unicode.
fn text(name: &str) -> String {
    let letters = name.chars().take(MOST_LETTERS).map(|letter| match letter {
        '#' | '$' | '%' | '&' | '\\' | '^' | '_' | '`' | '{' | '}' | '~' => {
            format!("\\symbol{{{}}}", u32::from(letter))
        }
        ' '..='~' => letter.into(),
        'À'..='ÿ' if !"ÐÞðþ".contains(letter) => letter.into(),
        _ => format!("<U+{:04X}>", u32::from(letter)),
    });
    letters
        .chain(name.chars().nth(MOST_LETTERS).map(|_| "\\dots".into()))
        .collect()
}
