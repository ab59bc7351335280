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
pub(crate) mod searches;
pub(crate) mod stored;
mod table;
pub(crate) mod text;

use std::path::Path;

use self::document::Document;
use self::figure::distribution::{Distribution, Distributions};
use self::figure::fractions;
use self::figure::points::{Certainty, PropertyPoints};
use self::render::{html, latex, svg};
use self::stored::{EXCERPT, Stored};
use self::table::extremes::WorstGraphs;
use self::table::summary::SummaryTables;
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
    Ok(figures.iter().map(|own| svg::element(own, "")).collect())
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
    Ok(svg::element(&figure, svg::NAMESPACE))
}

fn read(folder: &Path) -> Result<Document> {
    let manifest = Manifest::of_results(folder)?;
    let is_excerpt = !folder.join(RESULTS).exists() && folder.join(EXCERPT).exists();
    let mut names = manifest
        .files
        .keys()
        .filter(|&name| !is_excerpt || name != RESULTS);
    names.try_for_each(|name| manifest.check_file(folder, name))?;
    let stored = Stored::new(folder, &manifest)?;
    let bounds = &stored.bounds;

    // The tables begin with the summary, and the points with the results if those are there.
    let (mut summary, mut worst) = (SummaryTables::default(), WorstGraphs::default());
    let (mut points, mut counts) = (Vec::new(), [0; 3]);
    stored.each_summary_row(|row| {
        if is_excerpt {
            counts[Certainty::of(row) as usize] += 1;
            PropertyPoints::of(&mut points, row)?.add_mean(row, bounds)?;
        }
        summary.add(row, bounds)
    })?;
    stored.each_row(if is_excerpt { EXCERPT } else { RESULTS }, |row| {
        counts[Certainty::of(row) as usize] += u64::from(!is_excerpt);
        PropertyPoints::of(&mut points, row)?.add(row, bounds, is_excerpt)?;
        summary.add_result(row, bounds)?;
        worst.add(row, bounds)
    })?;
    stored.each_summary_row(|row| {
        if is_excerpt {
            worst.add_mean(row)?;
        }
        PropertyPoints::of(&mut points, row)?.add_summary(row)
    })?;
    let distributions = Distributions::read(&stored)?;

    let mut figures = fractions::figures(&points);
    figures.extend(distributions.figures(&stored)?);
    let mut tables = summary.tables();
    tables.extend(worst.tables());
    tables.extend(distributions.tables());
    tables.extend(searches::tables(&manifest, folder)?);
    let searched = searches::overview(&manifest, folder)?;
    Ok(Document {
        overview: overview(counts, distributions.counts, searched, is_excerpt),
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

/// The counts are by [`Certainty`]. With an excerpt they are of the summary's rows.
fn overview(
    rows: [u64; 3],
    distributions: [u64; 3],
    searched: Option<String>,
    is_excerpt: bool,
) -> Text {
    let nouns = match is_excerpt {
        true => ["exact mean", "sampled mean", "uncertified mean"],
        false => ["exact count", "sampled estimate", "uncertified row"],
    };
    let kinds = ["exact", "sampled", "uncertified"].map(|kind| format!("{kind} distribution"));
    let parts = rows.into_iter().zip(nouns.map(String::from));
    let parts = parts.chain(distributions.into_iter().zip(kinds));
    let parts = parts.filter_map(|(count, what)| (count > 0).then(|| counted(count, &what)));
    let text = match (Vec::from_iter(parts).join(", "), rows[2] + distributions[2]) {
        (list, _) if list.is_empty() => "The run has no rows.".to_owned(),
        (list, 0) => format!("{list}. The verdict on every signing is proved."),
        (list, _) => format!(
            "{list}. An uncertified row has verdicts that are not proved, or signings without a verdict."
        ),
    };
    let text = match searched {
        Some(searched) if rows == [0; 3] && distributions == [0; 3] => searched,
        Some(searched) => format!("{text} {searched}"),
        None => text,
    };
    Text::plain(&text).and_if(
        is_excerpt,
        " The folder lacks `results.csv`, so this report is made from `summary.csv` and the excerpt `least.csv`, which has no checksum.",
    )
}
