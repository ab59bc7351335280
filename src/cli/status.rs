//! The `status` command.

use std::path::{Path, PathBuf};

use super::output::{Table, say};
use crate::error::{Error, Result};
use crate::experiment::{self, Standing, State};
use crate::format::spreadsheet_text;
use crate::words::duration;

/// Tell how far a running or interrupted experiment has got, as of its last checkpoint
#[derive(clap::Args)]
#[command(after_help = "Example:
  signings status results/sweep")]
pub struct Args {
    /// Folders of results or shards, or ones that hold shards as shard-I-of-N
    #[arg(required = true, value_name = "DIR")]
    dirs: Vec<PathBuf>,
}

pub fn run(args: Args) -> Result<()> {
    let times = if Table::is_for_people() {
        ["spent", "left"]
    } else {
        ["seconds", "seconds_left"]
    };
    let counts = [
        "folder",
        "name",
        "shard",
        "state",
        "rows_done",
        "rows",
        "percent",
    ];
    let mut table = Table::new(&[&counts[..], &times].concat());
    let mut notes = Vec::new();
    for dir in args.dirs {
        let mut found = Vec::new();
        for folder in experiment::shard_folders(&dir)
            .into_iter()
            .chain([dir.clone()])
        {
            if let Some(standing) = experiment::status(&folder)? {
                table.row(cells(&folder, &standing))?;
                found.push(standing);
                notes
                    .extend(experiment::doubts(&folder).map(|doubts| format!("warning: {doubts}")));
            }
        }
        let Some(last) = found.last() else {
            return Err(Error::input(format!("{} holds no run", dir.display())));
        };
        if let Some(shard) = last
            .shard
            .filter(|_| !experiment::shard_folders(&dir).is_empty())
        {
            let finished = found
                .iter()
                .filter(|standing| standing.state == State::Finished)
                .count();
            let done = found.iter().map(|standing| standing.done).sum::<f64>() / shard.count as f64;
            notes.push(format!(
                "{}: {finished} of {} shards finished, {}% of the work",
                dir.display(),
                shard.count,
                percent(done)
            ));
        }
    }
    table.finish()?;
    notes.into_iter().for_each(say);
    Ok(())
}

/// Rounded down, so that 100 means done.
fn percent(part: f64) -> f64 {
    (part * 1000.0).floor() / 10.0
}

fn cells(folder: &Path, standing: &Standing) -> [String; 9] {
    let time = |seconds: f64| match seconds {
        _ if !seconds.is_finite() => String::new(),
        _ if Table::is_for_people() => duration(seconds),
        _ => format!("{seconds:.1}"),
    };
    let left = standing.seconds * (1.0 - standing.done) / standing.done;
    [
        spreadsheet_text(&folder.display().to_string()).into(),
        spreadsheet_text(&standing.name).into(),
        standing
            .shard
            .map_or(String::new(), |shard| shard.to_string()),
        format!("{:?}", standing.state).to_lowercase(),
        standing.rows_done.to_string(),
        standing.rows.to_string(),
        percent(standing.done).to_string(),
        time(standing.seconds),
        if standing.state == State::Finished {
            String::new()
        } else {
            time(left)
        },
    ]
}
