//! The `merge` command.

use std::path::PathBuf;
use std::sync::Arc;

use super::output::{Progress, say};
use super::run::{announce, carry_out, tell, usual_checkpoint_interval};
use crate::error::Result;
use crate::experiment::{self, Merged, Policy, Request};

/// Join the shards of an experiment into the tables that one run would give
#[derive(clap::Args)]
#[command(after_help = "Example:
  signings merge results/sweep/shard-* --out results/sweep")]
pub struct Args {
    /// The folders of all shards in any order, or one that holds them as shard-I-of-N
    #[arg(required = true, value_name = "DIR")]
    shards: Vec<PathBuf>,

    /// Folder of the results
    #[arg(long, short, value_name = "DIR")]
    out: PathBuf,

    /// Discard an earlier run in that folder
    #[arg(long)]
    force: bool,
}

pub fn run(args: Args) -> Result<()> {
    let meter = Arc::default();
    let progress = Progress::logged("merging", &meter);
    let merged = experiment::merge(&args.shards, &args.out, args.force, &meter, tell)?;
    drop(progress);
    match merged {
        Merged::Found(manifest) => announce(&manifest, &args.out, false),
        Merged::Written(manifest) => announce(&manifest, &args.out, true),
        Merged::Incomplete(experiment, lenders) => {
            say(
                "The shards are of releases that divide the work differently; what none of them has done is computed now",
            );
            let policy = if args.force {
                Policy::Discard
            } else {
                Policy::Refuse
            };
            let request = Request {
                experiment: *experiment,
                path: args.out,
                shard: None,
                policy,
                lenders,
                tell,
            };
            carry_out(request, usual_checkpoint_interval())
        }
    }
}
