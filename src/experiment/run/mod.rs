//! Computing rows: those of a run or a shard, from wherever it stopped, and those of a finished run
//! again to verify them.

mod certificates;
mod forecast;
mod opening;
mod order;
mod runner;
mod search;
#[cfg(test)]
mod tests;
mod verify;
mod worker;

pub(crate) use order::RunOrder;
pub(crate) use runner::{Opened, Run};
pub(crate) use verify::{Selection, verify};
