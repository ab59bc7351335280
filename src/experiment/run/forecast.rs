//! A dry run: the plan in steps, and how long it would take on this machine.
//!
//! Planning is timed as it happens. For the work, a few rows are drawn with chances in proportion to
//! their modelled costs, and tried for a moment. The mean ratio of their times to their costs then
//! scales the model. No choice of a run depends on any of this.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, Instant};

use rand::RngExt;

use super::search::SearchJob;
use crate::error::Result;
use crate::experiment::config::Config;
use crate::experiment::digest::sha256;
use crate::experiment::plan::preflight::{Planned, Preflight, PricedGraph};
use crate::experiment::store::assembly::finished_body;
use crate::experiment::store::journal::Listed;
use crate::experiment::table::Layout;
use crate::format::{Input, Origin};
use crate::pool::{self, Pool};
use crate::request::parallel::{Meter, locked};
use crate::request::pose::Poser;
use crate::request::table::form::Named;
use crate::request::table::row::Subject;
use crate::request::work::Partial;
use crate::request::{Method, Stride, Verb};
use crate::{random, stop};

/// The rows drawn for each kind of work.
const DRAWS: usize = 48;
/// The longest that one row is tried, and all rows together beyond one of each kind.
const PATIENCE: (Duration, Duration) = (Duration::from_millis(300), Duration::from_millis(1500));
/// The seconds that a run waits for the disk, however short it is.
const FILES: f64 = 0.01;
/// The seconds in which one thread takes a row through the journal into the tables and the summary.
const STORING: f64 = 3e-6;

pub struct Forecast {
    pub planned: Planned,
    pub steps: Vec<Step>,
    /// For the whole experiment on one core.
    pub core_seconds: f64,
    /// For the run or the shard, on all its threads.
    pub seconds: f64,
    /// Whether a search outlasted its trial, so that only its budget or its end bounds the time.
    pub is_open: bool,
}

/// One verb on the graphs of one family and parameters, or of one file, but for rows that are kept.
pub struct Step {
    pub source: String,
    pub verb: Verb,
    pub exact: u64,
    pub sampled: u64,
    /// On one core, with planning.
    pub seconds: f64,
    /// The plan of the costliest row.
    pub costliest: String,
    greatest_cost: u64,
    /// The modelled microseconds of the exact rows and of the sampled ones.
    costs: [f64; 2],
}

/// Rows of one kind are modelled alike: the verb, what it is of, and whether it is sampled.
type Kind = (&'static str, &'static str, bool);

fn kind(verb: &Verb, is_sampled: bool) -> Kind {
    let asked = verb.question().map(|question| question.property().name());
    let topic = asked.or(verb.task().map(|task| task.name()));
    (verb.name(), topic.unwrap_or_default(), is_sampled)
}

/// Independent draws from a stream of rows.
#[derive(Default)]
struct Draws {
    total: f64,
    /// Each is replaced by the row with which the total passes its number.
    drawn: Vec<(f64, Arc<DrawnRow>)>,
    next: f64,
}

struct DrawnRow {
    input: Input,
    places: (usize, usize),
    cost: f64,
}

pub fn forecast(preflight: &Preflight) -> Result<Forecast> {
    let (config, start) = (&preflight.experiment.config, Instant::now());
    let (mut steps, mut kinds) = (Vec::<Step>::new(), BTreeMap::<Kind, Draws>::new());
    let (mut rng, mut last, mut spent) = (random::stream(0, &[b"forecast"]), None, [0.0; 2]);
    let planned = preflight.observe(true, &mut |graph: PricedGraph| {
        let (verbs, source) = (
            &config.blocks[graph.block].request.verbs,
            source_of(&graph.input.origin),
        );
        if last.replace(graph.block) != Some(graph.block) || steps[steps.len() - 1].source != source
        {
            steps.extend(verbs.iter().map(|verb| Step::new(&source, verb)));
        }
        let times = graph.spent.map(|time| time.as_secs_f64());
        spent = [spent[0] + times[0], spent[1] + times[1]];
        let first = steps.len() - verbs.len();
        for (index, price) in graph
            .prices
            .into_iter()
            .enumerate()
            .filter(|(_, price)| !price.is_kept)
        {
            let (step, is_sampled) = (&mut steps[first + index], price.method == Method::Sample);
            *if is_sampled {
                &mut step.sampled
            } else {
                &mut step.exact
            } += 1;
            step.costs[usize::from(is_sampled)] += price.cost as f64;
            step.seconds += (times[0] + times[1]) / verbs.len() as f64;
            if price.cost > step.greatest_cost {
                (step.greatest_cost, step.costliest) = (price.cost, price.plan);
            }
            let draws = kinds.entry(kind(&step.verb, is_sampled)).or_default();
            draws.total += price.cost as f64;
            if draws.total > draws.next {
                let row = Arc::new(DrawnRow {
                    input: graph.input.clone(),
                    places: (graph.block, index),
                    cost: price.cost as f64,
                });
                draws.drawn.resize(DRAWS, (0.0, row.clone()));
                for slot in draws.drawn.iter_mut().filter(|slot| draws.total > slot.0) {
                    *slot = (draws.total / (1.0 - rng.random::<f64>()), row.clone());
                }
                draws.next = draws
                    .drawn
                    .iter()
                    .map(|slot| slot.0)
                    .fold(f64::INFINITY, f64::min);
            }
        }
    })?;
    let planning = start.elapsed().as_secs_f64();
    let (rates, trials) = rates(config, &kinds)?;
    steps.retain(|step| step.exact + step.sampled > 0);
    let mut work = 0.0;
    for step in &mut steps {
        for (is_sampled, cost) in [false, true].into_iter().zip(step.costs) {
            let seconds = rates
                .get(&kind(&step.verb, is_sampled))
                .map_or(0.0, |rate| rate * cost);
            (step.seconds, work) = (step.seconds + seconds, work + seconds);
        }
    }
    let cores = std::thread::available_parallelism().map_or(usize::MAX, Into::into);
    let shards = preflight.shard.map_or(1.0, |shard| shard.count as f64);
    // The work reads the inputs again, which is the part of the planning that no graph accounts for.
    let threads = pool::threads().min(cores) as f64;
    let reading = (planning - spent[0]).max(0.0);
    let shared = (work + spent[1]) / threads / shards;
    let storing = STORING * planned.totals.rows as f64;
    Ok(Forecast {
        planned,
        steps,
        core_seconds: FILES + storing + 2.0 * reading + spent[0] + spent[1] + work,
        seconds: FILES + storing / shards + planning + reading + shared.max(trials.longest_search),
        is_open: trials.is_open,
    })
}

fn source_of(origin: &Origin) -> String {
    match origin {
        Origin::File { path, .. } => path.clone(),
        Origin::Family {
            name, parameters, ..
        } if parameters.is_empty() => name.clone(),
        Origin::Family {
            name, parameters, ..
        } => format!("{name}:{parameters}"),
    }
}

impl Step {
    fn new(source: &str, verb: &Verb) -> Self {
        Self {
            source: source.to_owned(),
            verb: verb.clone(),
            exact: 0,
            sampled: 0,
            seconds: 0.0,
            costliest: String::new(),
            greatest_cost: 0,
            costs: [0.0; 2],
        }
    }
}

/// For each kind, the seconds that a modelled microsecond takes here.
fn rates<'a>(
    config: &'a Config,
    kinds: &BTreeMap<Kind, Draws>,
) -> Result<(BTreeMap<Kind, f64>, Trials<'a>)> {
    let mut trials = Trials {
        config,
        layout: Layout::present(config),
        longest_search: 0.0,
        is_open: false,
    };
    let mut rates = BTreeMap::new();
    for (&kind, draws) in kinds {
        let end = Instant::now() + PATIENCE.1 / kinds.len() as u32;
        let mut tried: Vec<(&Arc<DrawnRow>, f64)> = Vec::new();
        for (_, row) in &draws.drawn {
            let rate = match tried.iter().find(|(other, _)| Arc::ptr_eq(other, row)) {
                Some(&(_, rate)) => rate,
                None if Instant::now() > end && !tried.is_empty() => break,
                None => trials.seconds(row)? / row.cost,
            };
            tried.push((row, rate));
        }
        rates.insert(
            kind,
            tried.iter().map(|(_, rate)| rate).sum::<f64>() / tried.len() as f64,
        );
    }
    Ok((rates, trials))
}

struct Trials<'a> {
    config: &'a Config,
    layout: Layout,
    /// The seconds of a search, which one thread does alone.
    longest_search: f64,
    is_open: bool,
}

impl Trials<'_> {
    /// The seconds that a row takes on one core, judging by its start if it is long.
    fn seconds(&mut self, row: &DrawnRow) -> Result<f64> {
        let (stopped, meter) = (Arc::new(AtomicBool::new(false)), Meter::default());
        let (pool, (end, ended)) = (Pool::new(1, &stopped)?, mpsc::channel::<()>());
        // When the work began, when it was prepared, and when it last got further.
        let times = Mutex::new([Instant::now(); 3]);
        let work = || {
            *locked(&times) = [Instant::now(); 3];
            self.work(row, &meter, &times)
                .map(|()| locked(&times)[0].elapsed())
        };
        let outcome = std::thread::scope(|scope| {
            let (stopped, meter) = (&stopped, &meter);
            scope.spawn(move || {
                if ended.recv_timeout(PATIENCE.0).is_err() {
                    meter.stop();
                    stopped.store(true, Relaxed);
                }
            });
            let attempt = || {
                // A short row is timed again, now that the new thread has its memory.
                let first = work()?;
                if first < PATIENCE.0 / 100 {
                    work()
                } else {
                    Ok(first)
                }
            };
            let outcome = pool.install(|| stop::catch(attempt));
            end.send(()).ok();
            outcome
        });
        let [begun, prepared, advanced] = *locked(&times);
        let part = (meter.read().done / row.cost).min(1.0);
        let is_search = row.places.1 >= self.config.blocks[row.places.0].tasks.len();
        let seconds = match outcome {
            Some(Ok(time)) => time.as_secs_f64(),
            _ if part > 0.0 && advanced > prepared => {
                (prepared - begun).as_secs_f64() + (advanced - prepared).as_secs_f64() / part
            }
            _ => begun.elapsed().as_secs_f64().max(row.cost / 1e6),
        };
        if is_search {
            self.longest_search = self.longest_search.max(seconds);
            self.is_open |= part == 0.0 && !matches!(outcome, Some(Ok(_)));
        }
        Ok(seconds)
    }

    /// What a worker does for a row.
    fn work(&self, row: &DrawnRow, meter: &Meter, times: &Mutex<[Instant; 3]>) -> Result<()> {
        let (block, matrix) = (&self.config.blocks[row.places.0], &row.input.matrix);
        let (verb, mut poser) = (&block.request.verbs[row.places.1], Poser::new(matrix));
        let subject = || Subject::new(row.input.origin.cells().into(), matrix);
        let Some(task) = verb.task() else {
            let (subject, guess) = (subject(), block.request.guess(verb, matrix)?);
            let search = SearchJob {
                layout: &self.layout,
                block,
                places: row.places,
                graph: &Named::new(row.input.clone()),
                origin: &subject.origin,
                cells: [&subject.graph, ""],
            };
            let mut credited = 0.0;
            let mut sink = |lines: String, listed: Listed, _| {
                // The lines are written to the journal, read from there, and hashed.
                let json = serde_json::to_string(&lines).unwrap_or_default();
                std::hint::black_box((
                    serde_json::from_str::<String>(&json).ok(),
                    sha256(lines.as_bytes()),
                ));
                let credit = row.cost * listed.classes as f64 / guess.classes;
                meter.advance(
                    (credit - std::mem::replace(&mut credited, credit)) as u64,
                    0,
                );
                locked(times)[2] = Instant::now();
                Ok(())
            };
            return search
                .run(&mut poser, Listed::default(), meter, &mut sink)
                .map(drop);
        };
        let priced = block.settings().price(&mut poser, task)?;
        // Planning has been timed already.
        *locked(times) = [Instant::now(); 3];
        let (threshold, work) = (priced.threshold.clone(), priced.prepare()?);
        locked(times)[1] = Instant::now();
        let partial = Mutex::new(Partial::new(work.units()));
        let advanced =
            stop::catch(|| work.advance(&partial, Stride::WHOLE, row.cost as u64, meter));
        locked(times)[2] = Instant::now();
        advanced.unwrap_or_else(|| meter.check())?;
        let rows = subject().rows(
            task,
            threshold.as_ref(),
            &work.answer(&locked(&partial).tally)?,
        );
        std::hint::black_box(finished_body(row.places.0, task, &rows, ""));
        Ok(())
    }
}
