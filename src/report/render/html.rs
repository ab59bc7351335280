//! The report as one page, which loads nothing and runs no script.

use super::svg;
use crate::experiment::{Manifest, REPORT_STAMP};
use crate::report::document::{Align, Document, Figure, Table};
use crate::report::text::{Face, Text, abridged, xml_escaped};

/// Of a config, in characters.
const LONGEST_CONFIG: usize = 20_000;
const MOST_INPUTS: usize = 100;

pub fn page(document: &Document) -> String {
    let name = xml_escaped(&abridged(&document.manifest.name, 200));
    let description = xml_escaped(&abridged(&document.manifest.description, 5000));
    let (style, overview) = (include_str!("style.css"), text(&document.overview));
    let warning = |words| format!("<p class=\"warning\"><b>Warning:</b> {}</p>\n", text(words));
    let warnings = String::from_iter(document.warnings.iter().map(warning));
    let figures = String::from_iter(document.figures.iter().map(figure));
    let tables = String::from_iter(document.tables.iter().map(table));
    let reproduction = reproduction(&document.manifest);
    format!(
        r#"<!DOCTYPE html>
<!-- {REPORT_STAMP}. -->
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{name}</title>
<style>
{style}</style>
</head>
<body>
<h1>{name}</h1>
<p>{description}</p>
<p class="note">{overview}</p>
{warnings}{figures}{tables}{reproduction}</body>
</html>
"#
    )
}

fn figure(figure: &Figure) -> String {
    let (name, title, caption) = (&figure.name, text(&figure.title), text(&figure.caption));
    let picture = svg::element(figure, "");
    format!(
        r#"<h2 id="figure-{name}">{title}</h2>
<figure>
{picture}<figcaption>{caption} Also in <code>figure-{name}.svg</code> and <code>.tex</code>.</figcaption>
</figure>
"#
    )
}

fn table(table: &Table) -> String {
    let row = |tag: &str, cells: &mut dyn Iterator<Item = &Text>| {
        let cells = cells.zip(&table.columns).map(|(cell, (_, align))| {
            let class = match align {
                Align::Left => "",
                Align::Right => r#" class="r""#,
            };
            format!("<{tag}{class}>{}</{tag}>", text(cell))
        });
        format!("<tr>{}</tr>\n", String::from_iter(cells))
    };
    let header = row("th", &mut table.columns.iter().map(|(name, _)| name));
    let rows = String::from_iter(table.rows.iter().map(|cells| row("td", &mut cells.iter())));
    let (name, title, caption) = (&table.name, text(&table.title), text(&table.caption));
    format!(
        r#"<h2 id="table-{name}">{title}</h2>
<p class="note">{caption} Also in <code>table-{name}.tex</code>.</p>
<div class="scroll"><table>
<thead>{header}</thead>
<tbody>
{rows}</tbody>
</table></div>
"#
    )
}

fn reproduction(manifest: &Manifest) -> String {
    let (version, seed) = (xml_escaped(&manifest.version), manifest.seed);
    let file = xml_escaped(&manifest.config.file);
    let argument = xml_escaped(&shell_word(&manifest.config.file));
    let config = xml_escaped(&abridged(&manifest.config.text, LONGEST_CONFIG));
    let inputs = manifest.inputs.iter().take(MOST_INPUTS);
    let inputs = inputs.map(|input| xml_escaped(&format!("{}  {}\n", input.sha256, input.path)));
    let inputs = match String::from_iter(inputs) {
        none if none.is_empty() => none,
        list => {
            format!("<p>It reads these files, given with their SHA-256:</p>\n<pre>{list}</pre>\n")
        }
    };
    format!(
        r#"<h2 id="reproduce">How to reproduce it</h2>
<p>The run was made by <code>signings</code> {version} with seed {seed}. That release gives the same
tables, byte for byte, on any machine.</p>
<pre>signings run {argument} --out again
signings report again</pre>
<p>The config <code>{file}</code> is:</p>
<pre>
{config}</pre>
{inputs}<p class="note"><code>manifest.json</code> has the config and the list of inputs in full, the
checksums of the tables, and the running time.</p>
"#
    )
}

/// A path as one argument of a POSIX shell, and never as a flag.
fn shell_word(path: &str) -> String {
    let path = if path.starts_with('-') {
        format!("./{path}")
    } else {
        path.to_owned()
    };
    let is_safe = |letter: char| letter.is_ascii_alphanumeric() || "._-/".contains(letter);
    if path.chars().all(is_safe) {
        path
    } else {
        format!("'{}'", path.replace('\'', r"'\''"))
    }
}

fn text(text: &Text) -> String {
    let spans = text.0.iter().map(|span| {
        let words = xml_escaped(&span.text);
        let words = match span.face {
            Face::Roman => words,
            Face::Italic => format!("<i>{words}</i>"),
            Face::Code => format!("<code>{words}</code>"),
        };
        if span.is_raised {
            format!("<sup>{words}</sup>")
        } else {
            words
        }
    });
    spans.collect::<String>().replace("</sup><sup>", "")
}
