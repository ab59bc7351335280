//! The commands that work on a folder of results. Those that take a [`Call`] must run as its feeder.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;

use super::call::Call;
use crate::count::Engine;
use crate::error::{Error, Result};
use crate::experiment::Selection;
use crate::experiment::{self, Experiment, Merged, Opened, Policy, Run, RunOrder};
use crate::format::Choice;
use crate::report;
use crate::request::Shard;
use crate::request::parallel::Meter;
use crate::request::parallel::locked;

/// How often a merge saves the work that no shard had done.
const MERGE_CHECKPOINTS: Duration = Duration::from_secs(5);

/// What runs had to tell, and nobody has fetched yet.
static NOTES: Mutex<Vec<String>> = Mutex::new(Vec::new());

fn tell(note: &str) {
    locked(&NOTES).push(note.into());
}

/// Fetches the warnings of the calls so far.
pub fn notes() -> Vec<String> {
    std::mem::take(&mut locked(&NOTES))
}

/// The arguments of `run`.
pub struct Order {
    /// The config.
    pub config: PathBuf,
    /// The folder, if not the usual one.
    pub out: Option<PathBuf>,
    /// Such as `0/4`.
    pub shard: Option<String>,
    /// Keep the rows of an earlier form of the config.
    pub extend: bool,
    /// Discard the folder's run.
    pub force: bool,
}

impl Order {
    fn load(self) -> Result<RunOrder> {
        let experiment = Experiment::load(&self.config)?;
        let shard: Option<Shard> = self.shard.map(|text| text.parse()).transpose()?;
        let policy = Policy::new(self.extend, self.force);
        Ok(RunOrder::new(experiment, self.out, shard, policy, tell))
    }
}

/// Gives the folder of the results. A stop saves the work.
pub fn run(order: Order, checkpoint_interval: Duration, call: &Call) -> Result<PathBuf> {
    carry_out(order.load()?, checkpoint_interval, call)
}

fn carry_out(order: RunOrder, checkpoint_interval: Duration, call: &Call) -> Result<PathBuf> {
    let folder = order.path.clone();
    if let Opened::Ready(mut run) = Run::open(order, &Meter::default())? {
        call.follow(&run.meter);
        run.compute(checkpoint_interval, &call.stopped)?;
        run.finish()?;
    }
    Ok(folder)
}

/// A row of a dry run: the source, the task, the rows counted and sampled, their expected
/// core-seconds, and the plan of the costliest.
pub type PlanRow = (String, String, u64, u64, f64, String);

/// A dry run.
pub fn plan(order: Order, call: &Call) -> Result<Vec<PlanRow>> {
    let order = order.load()?;
    let forecast = order.forecast(&call.meter())?;
    let warnings = order
        .experiment
        .warnings
        .iter()
        .chain(&forecast.planned.warnings);
    warnings.for_each(|warning| tell(warning));
    let rows = forecast.steps.into_iter().map(|step| {
        (
            step.source,
            format!("{:#}", step.verb),
            step.exact,
            step.sampled,
            step.seconds,
            step.costliest,
        )
    });
    Ok(rows.collect())
}

/// As the command `merge`.
pub fn merge(
    shards: &[PathBuf],
    out: PathBuf,
    (extend, force, expected): (bool, bool, String),
    call: &Call,
) -> Result<()> {
    let policy = Policy::new(extend, force);
    let merged = experiment::merge(shards, &out, policy, &expected, &call.meter(), tell)?;
    if let Merged::Incomplete(experiment, lenders) = merged {
        let mut order = RunOrder::new(*experiment, Some(out), None, policy, tell);
        order.lenders = lenders;
        carry_out(order, MERGE_CHECKPOINTS, call)?;
    }
    Ok(())
}

/// Gives the number of rows that were checked in each way.
pub fn verify(
    folder: &Path,
    (rows, seed, engine): (Option<u64>, u64, Option<String>),
    call: &Call,
) -> Result<BTreeMap<&'static str, u64>> {
    let engine = engine.as_deref().map(Engine::named).transpose()?;
    Ok(experiment::verify(folder, &Selection { rows, seed, engine }, &call.meter())?.ways)
}

/// A row of `status`: the folder, its state, the rows done of how many, the part of the cost that
/// is paid, and the seconds spent.
pub type StatusRow = (PathBuf, String, u64, u64, f64, f64);

/// A row for each shard in the folder, and for its own run.
pub fn status(folder: &Path) -> Result<Vec<StatusRow>> {
    let mut rows = Vec::new();
    for own in experiment::shard_folders(folder)
        .into_iter()
        .chain([folder.into()])
    {
        if let Some(now) = experiment::status(&own)? {
            let state = format!("{:?}", now.state).to_lowercase();
            experiment::doubts(&own)
                .iter()
                .for_each(|doubts| tell(doubts));
            rows.push((own, state, now.rows_done, now.rows, now.done, now.seconds));
        }
    }
    if rows.is_empty() {
        return Err(Error::input(format!("{} holds no run", folder.display())));
    }
    Ok(rows)
}

/// Writes the report, and gives the names of its files.
pub fn report(folder: &Path) -> Result<Vec<String>> {
    let _lock = experiment::lock_for_report(folder, tell)?;
    experiment::doubts(folder)
        .iter()
        .for_each(|doubts| tell(doubts));
    report::write(folder, tell)
}

/// The report's figures as SVG.
pub fn figures(folder: &Path) -> Result<Vec<String>> {
    experiment::doubts(folder)
        .iter()
        .for_each(|doubts| tell(doubts));
    report::figures(folder)
}
