//! GraphML, for networkx, igraph and Gephi. The signed entry is the attribute `weight`.

use std::io::Write;

use quick_xml::escape::escape;

use super::spelling::Spelling;
use crate::error::Result;
use crate::format::labels::Labels;
use crate::format::text::fault::refuse;
use crate::graph::Matrix;

pub const OPENING: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="weight" for="edge" attr.name="weight" attr.type="double"/>
"#;
pub const CLOSING: &str = "</graphml>\n";

pub fn write(matrix: &Matrix, labels: &Labels, out: &mut dyn Write) -> Result<()> {
    let is_barred =
        |c: char| (c < ' ' && !"\t\n\r".contains(c)) || matches!(c, '\u{fffe}' | '\u{ffff}');
    if labels.first().is_none() && (0..matrix.order()).any(|v| labels.name(v).contains(is_barred)) {
        return refuse!(_ => "the name of a vertex holds a control character, which XML forbids");
    }
    let spelling = Spelling::new(matrix);
    if let Some(comment) = spelling.comment() {
        writeln!(out, "  <!-- {comment} -->")?;
    }
    // A parser would turn these into spaces.
    let id = |v| {
        escape(labels.name(v))
            .replace('\t', "&#9;")
            .replace('\n', "&#10;")
            .replace('\r', "&#13;")
    };
    writeln!(out, r#"  <graph edgedefault="undirected">"#)?;
    for v in 0..matrix.order() {
        writeln!(out, r#"    <node id="{}"/>"#, id(v))?;
    }
    for (edge, (u, v)) in matrix.edges().enumerate() {
        let (u, v, weight) = (id(u), id(v), spelling.entry(edge));
        writeln!(
            out,
            r#"    <edge source="{u}" target="{v}"><data key="weight">{weight}</data></edge>"#
        )?;
    }
    Ok(writeln!(out, "  </graph>")?)
}
