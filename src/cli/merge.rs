//! The `merge` command.

use std::path::PathBuf;
use std::sync::Arc;

use super::output::{Progress, say};
use super::run::{announce, carry_out, tell, usual_checkpoint_interval};
use crate::error::Result;
use crate::experiment::{self, Merged, Policy, RunOrder};

/// Join the shards of an experiment into the tables that one run would give
#[derive(clap::Args)]
#[command(after_help = "Example:
  signings merge results/sweep/shard-* --out results/sweep")]
pub struct Args {
    /// The folders of all shards in any order, or one that holds them as shard-I-of-N
    #[arg(required = true, value_name = "DIR")]
    shards: Vec<PathBuf>,

    /// Folder of the results
    #[arg(long, short, alias = "output", value_name = "DIR")]
    out: PathBuf,

    /// The config has changed: keep the folder's earlier run in a subfolder
    #[arg(long, conflicts_with = "force")]
    extend: bool,

    /// Fail unless the shards are of this experiment, as `run --dry-run` names it
    #[arg(long, value_name = "ID")]
    experiment: Option<String>,

    /// Discard an earlier run in that folder
    #[arg(long)]
    force: bool,
}

pub fn run(args: Args) -> Result<()> {
    let meter = Arc::default();
    let progress = Progress::logged("merging", &meter);
    let policy = Policy::new(args.extend, args.force);
    let expected = args.experiment.unwrap_or_default();
    let merged = experiment::merge(&args.shards, &args.out, policy, &expected, &meter, tell)?;
    drop(progress);
    match merged {
        Merged::Found(manifest) => announce(&manifest, &args.out, false),
        Merged::Written(manifest) => announce(&manifest, &args.out, true),
        Merged::Incomplete(experiment, lenders) => {
            say("What the shards leave undone is computed now");
            let mut order = RunOrder::new(*experiment, Some(args.out), None, policy, tell);
            order.lenders = lenders;
            carry_out(order, usual_checkpoint_interval())
        }
    }
}
