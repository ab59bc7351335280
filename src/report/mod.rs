//! Tables and figures from the files of a finished run, in bounded memory and space.
//!
//! `stored` streams the rows. `figure` and `table` say what to show, as a `document` that knows no
//! format, and `render` writes that as HTML, SVG and LaTeX. A terminal shows rows in the same words
//! and numbers, through `labels` and `number`.

mod document;
mod drawing;
mod figure;
pub(crate) mod labels;
pub(crate) mod number;
mod render;
pub(crate) mod stored;
mod table;
pub(crate) mod text;

use std::path::Path;

use self::document::Document;
use self::figure::distribution::{Distribution, Distributions};
use self::figure::fractions;
use self::figure::points::Sweep;
use self::render::{html, latex, svg};
use self::stored::Stored;
use self::table::extremes::Extremes;
use self::table::summary::Summary;
use self::text::{Text, abridged};
use crate::error::Result;
use crate::experiment::table::Columns;
use crate::experiment::{Manifest, RESULTS, replace_report};
use crate::format::Origin;
use crate::graph::Matrix;
use crate::request::Task;
use crate::request::table::row::{Subject, histogram_columns};
use crate::request::work::Answer;
use crate::words::counted;

/// Of the readers' warnings. The manifest has the rest.
const MOST_WARNINGS: usize = 20;

/// Writes the report of a results folder into it, and gives the names of its files. `warn` hears
/// of each file that was in the way and is set aside.
pub fn write(folder: &Path, warn: impl FnMut(&str)) -> Result<Vec<String>> {
    let document = read(folder)?;
    let mut files = vec![
        ("report.html".to_owned(), html::page(&document)),
        ("report.tex".to_owned(), latex::document(&document)),
    ];
    let run = &document.manifest.name;
    for figure in &document.figures {
        let name = format!("figure-{}", figure.name);
        files.push((format!("{name}.svg"), svg::file(figure)));
        files.push((format!("{name}.tex"), latex::figure(figure, run)));
    }
    for table in &document.tables {
        let name = format!("table-{}.tex", table.name);
        files.push((name, latex::table(table, run)));
    }
    replace_report(folder, &files, warn)?;
    Ok(files.into_iter().map(|(name, _)| name).collect())
}

/// The figures of a results folder as SVG elements. Nothing is written.
pub fn figures(folder: &Path) -> Result<Vec<String>> {
    let figures = read(folder)?.figures;
    Ok(figures
        .iter()
        .map(|figure| svg::element(figure, ""))
        .collect())
}

/// The figure of one distribution that is in memory, as an SVG element. `source` names the matrix.
pub fn distribution_svg(
    source: &str,
    matrix: &Matrix,
    task: &Task,
    answer: &Answer,
) -> Result<String> {
    let origin =
        Origin::COLUMNS.map(|column| if column == "file" { source } else { "" }.to_owned());
    let columns = Columns::new(histogram_columns());
    let rows = Subject::new(origin.into(), matrix).rows(task, None, answer);
    let rows = Vec::from_iter(rows.into_iter().map(|cells| columns.row(cells)));
    let mut distribution = Distribution::new(&rows[0])?;
    rows.iter().try_for_each(|row| distribution.measure(row))?;
    rows.iter().try_for_each(|row| distribution.fill(row))?;
    let figure = distribution.figure("histogram".into(), matrix, &[])?;
    Ok(svg::element(
        &figure,
        r#" xmlns="http://www.w3.org/2000/svg""#,
    ))
}

fn read(folder: &Path) -> Result<Document> {
    let manifest = Manifest::of_results(folder)?;
    manifest.check_files(folder)?;
    let stored = Stored::new(folder, &manifest)?;
    let bounds = &stored.bounds;

    // The tables begin with the summary, and the points with the results.
    let mut summary = Summary::default();
    stored.each_summary_row(|row| summary.add(row, bounds))?;
    let (mut sweeps, mut extremes) = (Vec::new(), Extremes::default());
    stored.each_row(RESULTS, |row| {
        Sweep::of(&mut sweeps, row)?.add(row, bounds)?;
        summary.add_result(row, bounds)?;
        extremes.add(row, bounds)
    })?;
    stored.each_summary_row(|row| Sweep::of(&mut sweeps, row)?.add_summary(row))?;
    let distributions = Distributions::read(&stored)?;

    let mut figures = Vec::from_iter(sweeps.iter().flat_map(fractions::figures));
    figures.extend(distributions.figures(&stored)?);
    let mut tables = summary.tables();
    tables.extend(extremes.tables());
    tables.extend(distributions.tables());
    Ok(Document {
        overview: overview(&sweeps, distributions.counts),
        warnings: warnings(&manifest.warnings),
        manifest,
        figures,
        tables,
    })
}

fn warnings(all: &[String]) -> Vec<Text> {
    let shown = all.iter().take(MOST_WARNINGS);
    let mut texts = Vec::from_iter(shown.map(|warning| Text::plain(&abridged(warning, 1000))));
    if all.len() > MOST_WARNINGS {
        let rest = counted((all.len() - MOST_WARNINGS) as u64, "more warning");
        texts.push(Text::marked(&format!("`manifest.json` has {rest}.")));
    }
    texts
}

fn overview(sweeps: &[Sweep], distributions: [u64; 3]) -> Text {
    let [exact, sampled, uncertified] =
        [0, 1, 2].map(|quality| sweeps.iter().map(|sweep| sweep.rows[quality]).sum());
    let parts = [
        (exact, "exact count"),
        (sampled, "sampled estimate"),
        (uncertified, "uncertified row"),
        (distributions[0], "exact distribution"),
        (distributions[1], "sampled distribution"),
        (distributions[2], "uncertified distribution"),
    ];
    let parts = parts.into_iter().filter(|&(count, _)| count > 0);
    let parts = Vec::from_iter(parts.map(|(count, what)| counted(count, what)));
    Text::plain(&match (parts.join(", "), uncertified + distributions[2]) {
        (list, _) if list.is_empty() => "The run has no rows.".to_owned(),
        (list, 0) => format!("{list}. The verdict on every signing is proved."),
        (list, _) => format!(
            "{list}. An uncertified row has verdicts that are not proved, or signings without a verdict."
        ),
    })
}
