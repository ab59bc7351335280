//! The `run` command.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use super::output::{Progress, Table, readable, say};
use crate::Result;
use crate::experiment::table::number::shortest;
use crate::experiment::{self, Experiment, Manifest, Meter, Opened, Run, SUMMARY, Shard, Step};
use crate::words::duration;

/// Rows of the summary that a terminal shows.
const SHOWN: usize = 200;

/// Run the experiment of a config into a folder of tables; run it again to resume
#[derive(clap::Args)]
#[command(after_help = "Examples:
  signings init && signings run experiment.toml
  signings run sweep.toml --dry-run
  signings run sweep.toml --shard 0/4")]
pub struct Args {
    /// A TOML config; `signings init` writes one to start from
    config: PathBuf,

    /// Folder of the results [default: results/NAME, or results/NAME/shard-I-of-N]
    #[arg(long, short, value_name = "DIR")]
    out: Option<PathBuf>,

    /// Do only part I of N, counting from 0; `merge` joins the parts
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,

    /// Show the plan and its estimated cost, and write nothing
    #[arg(long)]
    dry_run: bool,

    /// Discard a finished run in the folder, or work that cannot be resumed
    #[arg(long)]
    force: bool,

    /// Time between checkpoints
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = seconds)]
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
    let out = args.out.unwrap_or_else(|| {
        let mut out = Path::new("results").join(&experiment.config.name);
        out.extend(args.shard.map(experiment::shard_name));
        out
    });
    let planning = Arc::new(Meter::default());
    let progress = Progress::logged("planning", &planning);
    if args.dry_run {
        return dry_run(&experiment, args.shard, &out, &planning);
    }
    let opened = Run::open(experiment, &out, args.shard, args.force, &planning)?;
    drop(progress);
    let (manifest, is_new) = match opened {
        Opened::Finished(manifest) => (*manifest, false),
        Opened::Ready(mut run) => {
            if run.is_resumed {
                say(format!("Resuming the work in {}", out.display()));
            }
            let progress = Progress::logged("running", &run.meter);
            interruptibly(|interrupt| run.compute(args.checkpoint_interval, interrupt))?;
            drop(progress);
            (run.finish()?, true)
        }
    };
    announce(&manifest, &out, is_new)
}

/// While `work` lasts, Ctrl-C and SIGTERM set its flag instead of ending the process.
fn interruptibly(work: impl FnOnce(&AtomicBool) -> Result<()>) -> Result<()> {
    static INTERRUPT: AtomicBool = AtomicBool::new(false);
    static IS_OVER: AtomicBool = AtomicBool::new(false);
    // This fails where a signal is ignored, as under nohup: then the last checkpoint has to do.
    drop(ctrlc::try_set_handler(|| {
        INTERRUPT.store(true, Relaxed);
        if IS_OVER.load(Relaxed) {
            say("error: interrupted; the same command resumes");
            std::process::exit(1);
        }
    }));
    work(&INTERRUPT).inspect(|()| IS_OVER.store(true, Relaxed))
}

/// Prints the summary of a finished folder, and where its files are.
pub fn announce(manifest: &Manifest, out: &Path, is_new: bool) -> Result<()> {
    if manifest.files.contains_key(SUMMARY) {
        print_summary(&out.join(SUMMARY))?;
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

fn print_summary(path: &Path) -> Result<()> {
    if !Table::is_for_people() {
        std::io::copy(
            &mut std::fs::File::open(path)?,
            &mut std::io::stdout().lock(),
        )?;
        return Ok(());
    }
    let mut rows = experiment::table::read(path)?;
    let mut table = Table::new(&readable::SUMMARY_COLUMNS);
    rows.by_ref()
        .take(SHOWN)
        .try_for_each(|row| table.row(readable::summary(&row?)))?;
    table.finish()?;
    if rows.next().is_some() {
        say(format!("… and more in {}", path.display()));
    }
    Ok(())
}

fn dry_run(experiment: &Experiment, shard: Option<Shard>, out: &Path, meter: &Meter) -> Result<()> {
    let for_people = Table::is_for_people();
    let cost = if for_people {
        "core time"
    } else {
        "core_seconds"
    };
    let mut table = Table::new(&["source", "task", "exact", "sampled", cost, "costliest"]);
    let (totals, schedule) = experiment::outline(experiment, shard, meter, |step: Step| {
        let seconds = step.cost as f64 / 1e6;
        let cost = if for_people {
            duration(seconds)
        } else {
            shortest(seconds)
        };
        let source = crate::format::spreadsheet_text(&step.source).into_owned();
        table.row([
            source,
            step.task,
            step.exact.to_string(),
            step.sampled.to_string(),
            cost,
            step.costliest,
        ])
    })?;
    table.finish()?;
    let (threads, time) = (rayon::current_num_threads(), |cost: u64| {
        duration(cost as f64 / 1e6)
    });
    say(format!(
        "{} graphs, {} rows: {} on one core, by the cost model",
        totals.graphs,
        totals.rows,
        time(totals.cost)
    ));
    let part = shard.map_or("The run".to_owned(), |shard| format!("Shard {shard}"));
    say(format!(
        "{part} would take {} with --threads {threads}, into {}",
        time(schedule.cost / threads as u64),
        out.display()
    ));
    Ok(())
}
