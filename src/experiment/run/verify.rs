//! Computes the rows of a finished run again from its own tables, by another route where that is
//! affordable, and compares every cell. It needs neither the inputs nor the build that made them.

use std::collections::BTreeMap;
use std::path::Path;

use num_bigint::BigUint;
use rand::RngExt;
use rand::seq::SliceRandom;

use super::search::SearchJob;
use crate::count::Engine;
use crate::error::{Error, Result};
use crate::experiment::config::{Block, Config};
use crate::experiment::store::assembly::summarize_all;
use crate::experiment::store::folder::{HISTOGRAMS, RESULTS, SUMMARY};
use crate::experiment::store::graphs::stored_graph;
use crate::experiment::store::manifest::{Build, Manifest};
use crate::experiment::store::merge::listing;
use crate::experiment::table::answers::{
    self, answer_of, block_index, block_of, edges_of, origin_of, task_of, undecided_of,
};
use crate::experiment::table::searches::{self, CLASSES, SearchLine, labels_of, table_of};
use crate::experiment::table::{self, Layout, Row, search_summary};
use crate::family::Family;
use crate::format::{Choice, Input, Origin, quoted};
use crate::graph::Matrix;
use crate::prove::Value;
use crate::random;
use crate::request::parallel::Meter;
use crate::request::pose::Poser;
use crate::request::table::form::Named;
use crate::request::table::row::{Subject, histogram_columns, result_columns};
use crate::request::table::threshold::agree;
use crate::request::work::Answer;
use crate::request::{Method, Settings, Task, Topic, Verb};
use crate::sample::{Design, Estimate, clopper_pearson, sample, sample_frequencies};

/// A slower engine is affordable at this many times the cost of the fastest,
const SLOWDOWN: f64 = 10.0;
/// or within a row's share of this many modelled core-seconds.
const ALLOWANCE: f64 = 30.0;
/// The chance that either of two honest samples misses its interval.
const RISK: f64 = 1e-9;
/// Comparing stops at this many differences.
const MAX_DIFFERENCES: usize = 100;

/// Which rows to compute again, and how.
pub struct Selection {
    /// So many, drawn at random; all if `None`.
    pub rows: Option<u64>,
    pub seed: u64,
    /// The most independent affordable one if `None`.
    pub engine: Option<Engine>,
}

pub struct Verified {
    pub rows: u64,
    /// How many rows were checked in each way.
    pub ways: BTreeMap<&'static str, u64>,
}

struct Verifier<'a> {
    folder: &'a Path,
    config: &'a Config,
    selection: &'a Selection,
    meter: &'a Meter,
    allowance: f64,
    layout: Layout,
    has_same_streams: bool,
}

/// Fails with a list of the differences, if there are any.
pub fn verify(folder: &Path, selection: &Selection, meter: &Meter) -> Result<Verified> {
    let manifest = Manifest::of_results(folder)?;
    let (config, rows) = (manifest.parse_config()?, manifest.identity.totals.rows);
    let mut wanted = selection.rows.map_or(rows, |wanted| wanted.min(rows));
    let verifier = Verifier {
        folder,
        config: &config,
        selection,
        meter,
        allowance: ALLOWANCE / wanted as f64,
        layout: Layout::present(&config),
        has_same_streams: manifest.identity.build.stream_version == Build::THIS.stream_version,
    };
    meter.expect(wanted);
    let (mut rng, mut found) = (random::stream(selection.seed, &[b"verify"]), 0);
    // Knuth's selection sampling: each set of `wanted` rows is as likely as any other.
    let chosen = stored_rows(folder, &manifest, &config)?.filter(|stored| {
        let left = rows.saturating_sub(found).max(1);
        found += 1;
        let is_chosen = stored.is_err() || rng.random_range(0..left) < wanted;
        wanted = wanted.saturating_sub(is_chosen.into());
        is_chosen
    });
    let (mut ways, mut differences) = (BTreeMap::new(), Vec::new());
    let outcome = meter.map_in_order(
        chosen,
        |(file, stored)| Ok(verifier.check(file, &stored)),
        |checked| {
            meter.finish_rows(1);
            match checked {
                Ok(way) => *ways.entry(way).or_default() += 1,
                Err(difference) => differences.push(difference.to_string()),
            }
            match differences.len() {
                MAX_DIFFERENCES.. => Err(Error::failure("the remaining rows were not compared")),
                _ => Ok(()),
            }
        },
    );
    if outcome.is_ok() && found != rows {
        differences.push(format!(
            "the tables have {found} rows, and the manifest says {rows}"
        ));
    }
    let others = [
        outcome,
        check_summary(folder, &config, manifest.identity.build.table_version),
        manifest.check_files(folder),
    ];
    differences.extend(
        others
            .into_iter()
            .filter_map(|check| Some(check.err()?.to_string())),
    );
    if !differences.is_empty() {
        return Err(Error::failure(listing(
            &format!("{} fails verification:", folder.display()),
            &differences,
        )));
    }
    Ok(Verified { rows, ways })
}

enum StoredRow<'a> {
    /// A line of the results, or the lines of one histogram.
    Tally(Vec<Row>),
    Search(SearchLine<'a>),
}

type StoredRows<'a> = Box<dyn Iterator<Item = Result<(&'static str, StoredRow<'a>)>> + 'a>;

fn stored_rows<'a>(
    folder: &Path,
    manifest: &Manifest,
    config: &'a Config,
) -> Result<StoredRows<'a>> {
    let mut all: Vec<StoredRows> = Vec::new();
    for name in [RESULTS]
        .into_iter()
        .chain(config.has_distributions().then_some(HISTOGRAMS))
    {
        let lines = answers::read(&folder.join(name))?;
        all.push(Box::new(
            lines.map(move |lines| Ok((name, StoredRow::Tally(lines?)))),
        ));
    }
    for name in manifest.search_tables().filter(|&name| name != CLASSES) {
        let lines = searches::read(
            config,
            name,
            &folder.join(name),
            Some(&folder.join(CLASSES)),
        )?;
        all.push(Box::new(
            lines.map(move |line| Ok((name, StoredRow::Search(line?)))),
        ));
    }
    Ok(Box::new(all.into_iter().flatten()))
}

impl Verifier<'_> {
    /// The way in which a row was confirmed, or its difference.
    fn check(&self, file: &str, stored: &StoredRow) -> Result<&'static str> {
        let (row, outcome) = match stored {
            StoredRow::Tally(lines) => (&lines[0], self.recompute(lines)),
            StoredRow::Search(line) => (&line.row, self.search_again(line)),
        };
        outcome.map_err(|error| {
            let kind = if row.get("family").is_empty() {
                "line"
            } else {
                "instance"
            };
            let asked = ["property", "statistic", "objective"]
                .map(|name| row.get(name))
                .concat();
            error.at(format!(
                "{file}:{} ({}, {kind} {}, {asked})",
                row.line(),
                row.source(),
                row.position()
            ))
        })
    }

    fn graph(&self, block: &Block, row: &Row) -> Result<Matrix> {
        let matrix = stored_graph(self.folder, row.get("graph"), row.get("graph_file"))?;
        if !row.get("family").is_empty() {
            let family: Family = row.source().parse()?;
            if family.generate(block.settings().design.seed, row.parse("instance")?)? != matrix {
                return Err(Error::failure(
                    "the graph is not the one that the family and the seed give",
                ));
            }
        }
        Ok(matrix)
    }

    fn search_again(&self, line: &SearchLine) -> Result<&'static str> {
        let (row, verb, matrix) = (&line.row, line.verb(), self.graph(line.block, &line.row)?);
        let input = Input {
            matrix: matrix.clone(),
            labels: labels_of(row)?,
            reading: Default::default(),
            origin: Origin::File {
                path: String::new(),
                line: 0,
            },
        };
        let search = SearchJob {
            layout: &self.layout,
            block: line.block,
            places: (block_index(self.config, row)?, line.verb),
            graph: &Named::new(input),
            origin: &origin_of(row),
            cells: [row.get("graph"), row.get("graph_file")],
        };
        let check = |table: &str, lines: &str, stored: &mut dyn Iterator<Item = Result<Row>>| {
            let columns = Vec::from_iter(self.layout.searches[table].split(','));
            for fresh in self.layout.search_columns(table).rows(lines)? {
                let stored = stored
                    .next()
                    .ok_or_else(|| Error::failure("some classes are missing"))?;
                compare(&stored?, &columns, &fresh.cells).map_err(|error| {
                    if table == CLASSES {
                        error.at(table)
                    } else {
                        error
                    }
                })?;
            }
            Ok(())
        };
        let count = row.parse("classes").unwrap_or(0);
        let classes =
            (count > 0).then(|| table::read_from(&self.folder.join(CLASSES), line.offset));
        let mut classes = classes.transpose()?.into_iter().flatten().take(count);
        let mut sink = |lines: String, _, _| check(CLASSES, &lines, &mut classes);
        let fresh = search.run(
            &mut Poser::new(&matrix),
            Default::default(),
            self.meter,
            &mut sink,
        )?;
        check(table_of(verb), &fresh, &mut [Ok(row.clone())].into_iter())?;

        // A count shares little with either search, and tells what they should find.
        let is_whole = row.get("limit_reached") != "true" && undecided_of::<u64>(row)? == 0;
        let is_counted = is_whole && !matches!(verb, Verb::Inspect { .. });
        let Some(question) = verb.question().filter(|_| is_counted) else {
            return Ok("searched again");
        };
        let mut settings = Settings {
            exact_budget: self.allowance,
            ..Settings::default()
        };
        settings.design.samples = 1;
        settings.engine = self.selection.engine.unwrap_or(Engine::Auto);
        let relabelled = self.relabelled(&matrix);
        let task = Task {
            matrix: verb.matrix(),
            ..question.clone().into()
        };
        let priced = settings.price(&mut Poser::new(&relabelled), &task).ok();
        let priced = priced.filter(|priced| priced.method() == Method::Exact);
        let Some(Answer::Count(exact)) =
            priced.map(|priced| priced.answer(self.meter)).transpose()?
        else {
            return Ok("searched again");
        };
        let (least, most) = (&exact.count, &(&exact.count + &exact.undecided));
        let agrees = match row.find("answer") {
            Some("yes") => *most > BigUint::ZERO,
            Some("no") => *least == BigUint::ZERO,
            Some(_) => true,
            None => (least..=most).contains(&&row.parse("signings")?),
        };
        if !agrees {
            return Err(Error::failure(format!(
                "a count finds {least} such signings"
            )));
        }
        Ok("searched again, relabelled and counted")
    }

    fn recompute(&self, lines: &[Row]) -> Result<&'static str> {
        let row = &lines[0];
        let block = block_of(self.config, row)?;
        let asked = task_of(lines)?;
        let task = block.tasks.iter().find(|&task| *task == asked);
        let task = task.ok_or_else(|| Error::failure("the config does not ask this"))?;
        let matrix = self.graph(block, row)?;
        let method = if row.get("method") == "sample" {
            Method::Sample
        } else {
            Method::Exact
        };
        let again = &with_stored_bins(task, lines)?;
        if method == Method::Sample && !self.has_same_streams {
            return resample(
                lines,
                &task.matrix.of(&matrix),
                again,
                &block.settings().design_for(task),
            );
        }
        // Other labels give other spanning forests, orders and units, even to the same engine.
        let asked = if method == Method::Exact {
            self.relabelled(&matrix)
        } else {
            matrix.clone()
        };
        let mut poser = Poser::new(&asked);
        let settings = self.settings(block, method, &mut poser, again)?;
        let priced = settings.price(&mut poser, again)?;
        self.meter.plan(1, priced.cost());
        let threshold = priced.threshold.clone();
        let answer = reconciled(priced.answer(self.meter)?, lines);
        let expected =
            Subject::new(origin_of(row), &matrix).rows(task, threshold.as_ref(), &answer);
        let columns = match task.question() {
            Some(_) => result_columns(),
            None => histogram_columns(),
        };
        for (line, cells) in lines.iter().zip(&expected) {
            compare(line, &columns, cells)?;
        }
        if lines.len() != expected.len() {
            return Err(Error::failure(format!(
                "{} values stored, {} computed",
                lines.len(),
                expected.len()
            )));
        }
        Ok(match (method, settings.engine) {
            (Method::Sample, _) if settings.samples_plainly() => {
                "sampled, judged again by plain exact arithmetic"
            }
            (Method::Sample, _) => "sampled, judged again by the same engine",
            (_, Engine::Reference) => "relabelled and counted by the reference engine",
            (_, Engine::SecondSplit) => "relabelled and counted by a second split",
            (_, Engine::NoSymmetry) => "relabelled and counted with symmetry off",
            (_, Engine::Auto) => "relabelled and counted by the fastest engine",
        })
    }

    fn relabelled(&self, matrix: &Matrix) -> Matrix {
        let mut order: Vec<usize> = (0..matrix.order()).collect();
        order.shuffle(&mut random::stream(
            self.selection.seed,
            &[b"verify", &matrix.fingerprint()],
        ));
        matrix.induced(&order)
    }

    fn settings(
        &self,
        block: &Block,
        method: Method,
        poser: &mut Poser,
        task: &Task,
    ) -> Result<Settings> {
        let with = |engine| Settings {
            engine,
            ..block.settings().with_method(method)
        };
        if let Some(engine) = self.selection.engine {
            return Ok(with(engine));
        }
        let mut cost = |engine| with(engine).price(poser, task).map(|priced| priced.seconds);
        let budget = self.allowance.max(SLOWDOWN * cost(Engine::Auto)?);
        let mut others = Engine::ALL
            .iter()
            .rev()
            .filter(|&&engine| engine != block.settings().engine);
        let affordable = others.find(|&&engine| cost(engine).is_ok_and(|cost| cost <= budget));
        Ok(with(affordable.copied().unwrap_or(Engine::Auto)))
    }
}

/// The stored answer if it only leaves other signings undecided than the computed one does, and else
/// the computed one. Which ties with `cover` an engine can settle depends on its shortcuts.
fn reconciled(computed: Answer, lines: &[Row]) -> Answer {
    let Ok(stored) = answer_of(lines) else {
        return computed;
    };
    let fits = match (&stored, &computed) {
        (Answer::Count(a), Answer::Count(b)) => {
            a.total == b.total
                && a.undecided != b.undecided
                && is_nested([&a.count, &a.undecided], [&b.count, &b.undecided])
        }
        (Answer::Estimate(a, _), Answer::Estimate(b, _)) => {
            let [hits, undecided, others, other_undecided] =
                [a.hits, a.undecided, b.hits, b.undecided].map(BigUint::from);
            a.samples == b.samples
                && a.undecided != b.undecided
                && is_nested([&hits, &undecided], [&others, &other_undecided])
        }
        _ => false,
    };
    if fits { stored } else { computed }
}

/// Whether one of two ranges, each given by its start and its length, lies within the other.
fn is_nested(a: [&BigUint; 2], b: [&BigUint; 2]) -> bool {
    let holds = |[start, length]: [&BigUint; 2], [inner, inner_length]: [&BigUint; 2]| {
        start <= inner && inner + inner_length <= start + length
    };
    holds(a, b) || holds(b, a)
}

/// The task with the very bins of the table, which another release might choose otherwise.
fn with_stored_bins(task: &Task, lines: &[Row]) -> Result<Task> {
    let Some(quantity) = task.quantity().filter(|_| lines[0].get("bins") == "chosen") else {
        return Ok(task.clone());
    };
    Ok(Task {
        topic: Topic::Distribution(quantity.clone().with_bins(edges_of(lines)?)?),
        ..*task
    })
}

/// Another release draws other signings, so the stored sample can only be held against a new one.
fn resample(lines: &[Row], matrix: &Matrix, task: &Task, design: &Design) -> Result<&'static str> {
    let mut design = *design;
    design.samples = lines[0].parse("total")?;
    design.confidence = 1.0 - RISK;
    design.width = None;
    let risk = RISK / lines.len() as f64;
    let interval = |hits: u64| clopper_pearson(hits.min(design.samples), design.samples, risk);
    let check = |stored: &Estimate, fresh: Option<&Estimate>| {
        let (hits, high) =
            fresh.map_or_else(|| (0, interval(0).1), |fresh| (fresh.hits, fresh.high));
        let most = interval(stored.hits.saturating_add(stored.undecided)).1;
        if high < interval(stored.hits).0 || fresh.is_some_and(|fresh| most < fresh.low) {
            return Err(Error::failure(format!(
                "{} hits are stored, but a new sample has {hits}",
                stored.hits
            )));
        }
        Ok(())
    };
    match (&task.topic, answer_of(lines)?) {
        (Topic::Property(question), Answer::Estimate(stored, _)) => {
            check(&stored, Some(&sample(matrix, question, &design)?))?
        }
        (Topic::Distribution(quantity), Answer::Estimates(stored, _)) => {
            let fresh = sample_frequencies(matrix, quantity, &design)?;
            let name = |value: &Value| match value {
                Value::Bin { high, .. } => high.as_ref().map(ToString::to_string),
                other => Some(other.to_string()),
            };
            let fresh = BTreeMap::from_iter(
                fresh
                    .iter()
                    .map(|(value, estimate)| (name(value), estimate)),
            );
            stored
                .iter()
                .try_for_each(|(value, stored)| check(stored, fresh.get(&name(value)).copied()))?;
        }
        _ => unreachable!("the row is a sample"),
    }
    Ok("sampled by a release with other streams, and consistent with a new sample")
}

/// Columns that a later release added are not there to compare.
fn compare<'a>(
    row: &Row,
    columns: &[&str],
    computed: impl IntoIterator<Item = &'a str>,
) -> Result<()> {
    for (column, computed) in columns.iter().zip(computed) {
        // Other labels may give `cover` to more digits or fewer.
        let differs = |&stored: &&str| {
            stored != computed && !(*column == "bound_value" && agree(stored, computed))
        };
        if let Some(stored) = row.find(column).filter(differs) {
            return Err(Error::failure(format!(
                "`{column}` is {}, but should be {}",
                quoted(stored),
                quoted(computed)
            )));
        }
    }
    Ok(())
}

fn check_summary(folder: &Path, config: &Config, version: u32) -> Result<()> {
    let mut stored = table::read(&folder.join(SUMMARY))?;
    let mismatch = || Error::failure(format!("{SUMMARY} and the other tables differ in length"));
    let columns = search_summary::columns(config);
    summarize_all(config, &|name| folder.join(name), version, &mut |cells| {
        let row = stored.next().ok_or_else(mismatch)??;
        compare(&row, &columns, cells.iter().map(String::as_str)).map_err(|error| {
            error.at(format!(
                "{SUMMARY}:{} ({}), by {}",
                row.line(),
                row.source(),
                if row.get("command").is_empty() {
                    RESULTS
                } else {
                    "its searches"
                }
            ))
        })
    })?;
    stored.next().map_or(Ok(()), |_| Err(mismatch()))
}
