//! Experiments: from a config to tables, through work that can be interrupted and sharded.
//!
//! A config gives graphs and tasks, and each pair of them is a *row*. Each folder imports only
//! from those below it:
//!
//! | folder | job |
//! |---|---|
//! | `run` | computes the rows of a run or a shard, and computes them again to verify them |
//! | `store` | keeps them in a folder, and turns journals into tables, for one process as for many |
//! | `table` | the columns of the tables, and their numbers |
//! | `plan` | reads and prices the rows, and divides them among shards and into units |
//! | `config` | TOML to a description of the work |

mod config;
mod digest;
mod plan;
mod run;
mod store;
pub(crate) mod table;

pub(crate) use config::Config;

pub(crate) use plan::source::Experiment;
pub(crate) use run::{Opened, Run, RunOrder, Selection, verify};
pub(crate) use store::folder::{HISTOGRAMS, RESULTS, SUMMARY, shard_folders};
pub(crate) use store::graphs::stored_graph;
pub(crate) use store::manifest::Manifest;
pub(crate) use store::merge::{Merged, merge};
pub(crate) use store::ownership::Policy;
pub(crate) use store::report_files::{REPORT_STAMP, lock_for_report, replace_report};
pub(crate) use store::status::{Standing, State, doubts, status};
pub(crate) use store::summary_rows::{each_search_summary, each_summary_row};
