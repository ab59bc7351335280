//! Floats to `\input`, and a document that inputs them all. They need `booktabs` and `tikz`, and
//! are pure ASCII, so they compile under any engine and font encoding.

use super::tex::{escaped, text};
use super::tikz;
use crate::experiment::REPORT_STAMP;
use crate::report::document::{Align, Document, Figure, Table};
use crate::report::text::{Text, abridged};

/// A longer table goes on in another float.
const ROWS_PER_FLOAT: usize = 40;
/// The files after which waiting floats are put out, since LaTeX can hold only so many.
const FLOATS_HELD: usize = 24;

pub fn document(document: &Document) -> String {
    let manifest = &document.manifest;
    let figures = document.figures.iter().map(|own| ("figure", &own.name));
    let tables = document.tables.iter().map(|own| ("table", &own.name));
    let mut inputs = String::new();
    for ((kind, name), count) in figures.chain(tables).zip(1..) {
        inputs += &format!("\\input{{{kind}-{name}}}\n");
        if count % FLOATS_HELD == 0 {
            inputs += "\\clearpage\n";
        }
    }
    let [name, description, config, version] = [
        (&manifest.name, 60),
        (&manifest.description, 2000),
        (&manifest.config.file, 60),
        (&manifest.version, 60),
    ]
    .map(|(words, limit)| escaped(&abridged(words, limit)));
    let warnings = document.warnings.iter().map(|warning| {
        format!(
            "{{\\smallskip\\raggedright\\noindent\\textbf{{Warning:}} {}\\par}}\n",
            text(warning)
        )
    });
    let warnings = String::from_iter(warnings);
    let (overview, seed) = (text(&document.overview), manifest.seed);
    format!(
        r"% {REPORT_STAMP}.
\documentclass{{article}}
\usepackage[margin=25mm]{{geometry}}
\usepackage{{booktabs}}
\usepackage{{tikz}}
\extrafloats{{100}}
\renewcommand{{\topfraction}}{{1}}
\renewcommand{{\bottomfraction}}{{1}}
\renewcommand{{\textfraction}}{{0}}
\begin{{document}}
\section*{{{name}}}
\noindent {description}

\medskip\noindent {overview}
Computed by \texttt{{signings}} {version} from {config} with seed {seed}.

{warnings}{inputs}\end{{document}}
"
    )
}

pub fn figure(figure: &Figure, run: &str) -> String {
    let picture = fitted(&tikz::picture(&figure.drawing));
    let caption = caption(&figure.title, &figure.caption);
    let label = label(run, &figure.name);
    format!(
        r"% {REPORT_STAMP}. Needs the package tikz.
\begin{{figure}}[htbp]
\centering
{picture}
\caption{{{caption}}}
\label{{fig:{label}}}
\end{{figure}}
"
    )
}

pub fn table(table: &Table, run: &str) -> String {
    let aligns = table
        .columns
        .iter()
        .map(|(_, align)| if *align == Align::Left { 'l' } else { 'r' });
    let (aligns, label) = (String::from_iter(aligns), label(run, &table.name));
    let header = row(table.columns.iter().map(|(name, _)| name));
    let mut file = format!("% {REPORT_STAMP}. Needs the package booktabs.\n");
    for (part, rows) in table.rows.chunks(ROWS_PER_FLOAT).enumerate() {
        let rows = String::from_iter(rows.iter().map(|cells| row(cells.iter())));
        let tabular = fitted(&format!(
            "\\begin{{tabular}}{{@{{}}{aligns}@{{}}}}\n\\toprule\n{header}\\midrule\n{rows}\\bottomrule\n\\end{{tabular}}"
        ));
        let (caption, label) = match part {
            0 => (caption(&table.title, &table.caption), label.clone()),
            _ => (
                text(&table.title) + ", continued.",
                format!("{label}-{}", part + 1),
            ),
        };
        file += &format!(
            r"\begin{{table}}[htbp]
\centering
\caption{{{caption}}}
\label{{tab:{label}}}
\smallskip\footnotesize
{tabular}
\end{{table}}
"
        );
    }
    file
}

fn row<'a>(cells: impl Iterator<Item = &'a Text>) -> String {
    Vec::from_iter(cells.map(text)).join(" & ") + " \\\\\n"
}

fn caption(title: &Text, caption: &Text) -> String {
    format!("{}. {}", text(title), text(caption))
}

/// With the run's name, so that the floats of several runs go into one paper.
fn label(run: &str, name: &str) -> String {
    let run = String::from_iter(run.chars().take(60));
    let run = run.replace(|letter: char| !letter.is_ascii_alphanumeric(), "-");
    format!("{run}:{name}")
}

/// Shrunk to the line where too wide for it, if `graphicx` is there, as it is with `tikz`.
fn fitted(content: &str) -> String {
    format!(
        r"\setbox0=\hbox{{%
{content}}}%
\ifdim\wd0>\linewidth\ifdefined\resizebox\setbox0=\hbox{{\resizebox{{\linewidth}}{{!}}{{\usebox0}}}}\fi\fi
\usebox0"
    )
}
