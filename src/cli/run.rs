//! The `run` command.

mod signals;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::output::{CoverHint, Progress, Table, print_summary, say};
use crate::error::Result;
use crate::experiment::{self, Experiment, Manifest, Opened, Policy, Run, RunOrder, SUMMARY};
use crate::format::spreadsheet_text;
use crate::report::{searches, text::Text};
use crate::request::Shard;
use crate::request::parallel::Meter;
use crate::request::table::number::rounded;
use crate::words::{counted, duration};

const CHECKPOINT_SECONDS: &str = "5";
/// With fewer graphs than this, the interval for a family's mean is seldom narrower than 0.1.
const FEW_GRAPHS: u64 = 50;

/// Run the experiment of a config into a folder of tables; run it again to resume
#[derive(clap::Args)]
#[command(after_help = "Examples:
  signings init && signings run experiment.toml
  signings run sweep.toml --dry-run
  signings run sweep.toml --extend
  signings run sweep.toml --shard 0/4")]
pub struct Args {
    /// A TOML config; `signings init` writes one to start from
    config: PathBuf,

    /// Folder of the results [default: results/NAME, or results/NAME/shard-I-of-N]
    #[arg(long, short, alias = "output", value_name = "DIR")]
    out: Option<PathBuf>,

    /// Do only part I of N, counting from 0; `merge` joins the parts
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,

    /// Show the plan and the time that it would take, and write nothing
    #[arg(long)]
    dry_run: bool,

    /// The config has changed: keep the rows of the folder's run that it still asks for
    #[arg(long, conflicts_with = "force")]
    extend: bool,

    /// Discard a finished run in the folder, or work that cannot be resumed
    #[arg(long)]
    force: bool,

    /// Time between checkpoints
    #[arg(long, value_name = "SECONDS", default_value = CHECKPOINT_SECONDS, value_parser = seconds)]
    checkpoint_interval: Duration,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds| seconds >= 0.001);
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected seconds, at least 0.001")
}

pub fn run(args: Args) -> Result<()> {
    let experiment = Experiment::load(&args.config)?;
    let policy = Policy::new(args.extend, args.force);
    let order = RunOrder::new(experiment, args.out, args.shard, policy, tell);
    if args.dry_run {
        return dry_run(&order);
    }
    carry_out(order, args.checkpoint_interval)
}

pub fn tell(message: &str) {
    say(message);
}

pub fn usual_checkpoint_interval() -> Duration {
    seconds(CHECKPOINT_SECONDS).expect("the default is valid")
}

pub fn carry_out(order: RunOrder, checkpoint_interval: Duration) -> Result<()> {
    let (out, planning) = (order.path.clone(), Arc::new(Meter::default()));
    let progress = Progress::logged("planning", &planning);
    let opened = Run::open(order, &planning)?;
    drop(progress);
    let mut run = match opened {
        Opened::Finished(manifest) => return announce(&manifest, &out, false),
        Opened::Ready(run) => run,
    };
    if run.is_resumed {
        say(format!("Resuming the work in {}", out.display()));
    } else if let (kept @ 1.., rows) = run.kept {
        say(keeping(kept, rows));
    }
    let progress = Progress::logged("running", &run.meter);
    signals::interruptibly(|interrupt| run.compute(checkpoint_interval, interrupt))?;
    drop(progress);
    announce(&run.finish()?, &out, true)
}

fn keeping(kept: u64, rows: u64) -> String {
    format!(
        "Keeping {} of earlier work, which leaves {} to compute",
        counted(kept, "row"),
        counted(rows - kept, "row")
    )
}

/// Prints the summary of a finished folder, and where its files are.
pub fn announce(manifest: &Manifest, out: &Path, is_new: bool) -> Result<()> {
    if manifest.files.contains_key(SUMMARY) {
        let has_searches = manifest.search_tables().next().is_some();
        let has_counts = manifest
            .parse_config()?
            .blocks
            .iter()
            .any(|block| block.questions() > 0);
        if has_counts || !has_searches || !Table::is_for_people() {
            print_summary(manifest, out)?;
        }
        if has_searches && Table::is_for_people() {
            print_searches(manifest, out)?;
        }
        advise_on_intervals(manifest, out)?;
        CoverHint::after_run(manifest, out)?;
    }
    let (out, files) = (
        out.display(),
        Vec::from_iter(manifest.files.keys().map(String::as_str)).join(", "),
    );
    let time = duration(manifest.timings.iter().map(|timing| timing.seconds).sum());
    say(match manifest.identity.shard {
        _ if !is_new => format!("{out} is finished already; --force makes it again"),
        Some(shard) => {
            format!("Finished shard {shard} in {out} ({time}); `signings merge` joins the shards")
        }
        None => format!("Wrote {files} and manifest.json in {out} ({time})"),
    });
    Ok(())
}

fn print_searches(manifest: &Manifest, out: &Path) -> Result<()> {
    for sums in searches::tables(manifest, out)? {
        let names = Vec::from_iter(sums.columns.iter().map(|(name, _)| name.in_line()));
        let mut table = Table::new(&Vec::from_iter(names.iter().map(String::as_str)));
        for cells in &sums.rows {
            table.row(cells.iter().map(Text::in_line))?;
        }
        table.finish()?;
        if sums.rows.len() == searches::MOST_ROWS {
            say(format!(
                "Any further rows are in {}",
                out.join(SUMMARY).display()
            ));
        }
    }
    Ok(())
}

fn advise_on_intervals(manifest: &Manifest, out: &Path) -> Result<()> {
    let (mut fewest, mut has_means) = (None, false);
    experiment::each_summary_row(manifest, out, |row| {
        let is_betting = row.get("interval") == "betting";
        has_means |= is_betting;
        // One random graph has no interval at all.
        if !row.get("family").is_empty() && (is_betting || row.get("interval").is_empty()) {
            let graphs: u64 = row.parse("instances")?;
            if graphs < fewest.as_ref().map_or(FEW_GRAPHS, |(least, _)| *least) {
                fewest = Some((graphs, row.source()));
            }
        }
        Ok(())
    })?;
    if let Some((graphs, family)) = fewest {
        say(format!(
            "With only {} of {family}, little can be guaranteed of that family's mean. For a narrow \
             interval raise `instances` to some hundreds, and run again with --extend; more `samples` \
             will not help.",
            counted(graphs, "graph")
        ));
    }
    if has_means && manifest.has_earlier_tables() {
        say(format!(
            "warning: {} is of an earlier release, and its ci_low and ci_high have no guarantee; `run \
             --extend` writes it anew without computing any row",
            out.join(SUMMARY).display()
        ));
    }
    Ok(())
}

fn dry_run(order: &RunOrder) -> Result<()> {
    let meter = Arc::new(Meter::default());
    let progress = Progress::logged("planning", &meter);
    let forecast = order.forecast(&meter)?;
    drop(progress);
    let for_people = Table::is_for_people();
    let time = if for_people {
        "core time"
    } else {
        "core_seconds"
    };
    let mut table = Table::new(&["source", "task", "exact", "sampled", time, "costliest"]);
    for step in forecast.steps {
        let [source, task, time] = match for_people {
            true => [
                step.source,
                format!("{:#}", step.verb),
                duration(step.seconds),
            ],
            false => [
                spreadsheet_text(&step.source).into_owned(),
                step.verb.to_string(),
                rounded(step.seconds, 3),
            ],
        };
        table.row([
            source,
            task,
            step.exact.to_string(),
            step.sampled.to_string(),
            time,
            step.costliest,
        ])?;
    }
    table.finish()?;
    let (planned, experiment) = (forecast.planned, &order.experiment);
    for warning in experiment.warnings.iter().chain(&planned.warnings) {
        say(format!("warning: {warning}"));
    }
    if let Some(refusal) = order.refusal() {
        say(format!("warning: the run would be refused: {refusal}"));
    }
    say(format!(
        "Experiment {}, {} graphs, {} rows: {} on one core, by the cost model and a short trial",
        &experiment.id[..16],
        planned.totals.graphs,
        planned.totals.rows,
        duration(forecast.core_seconds)
    ));
    if planned.kept > 0 {
        say(keeping(planned.kept, planned.totals.rows));
    }
    if forecast.is_open {
        say(
            "warning: a search did not end within its trial, so the run may take much longer; `budget` limits each `find` and `minimize`",
        );
    }
    let part = order
        .shard
        .map_or("The run".to_owned(), |shard| format!("Shard {shard}"));
    say(format!(
        "{part} would take {} with --threads {}, into {}",
        duration(forecast.seconds),
        rayon::current_num_threads(),
        order.path.display()
    ));
    Ok(())
}
