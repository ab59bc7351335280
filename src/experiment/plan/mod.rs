//! The rows of an experiment: where their graphs come from, what each costs, and how they are
//! divided among shards and into units.

pub mod preflight;
pub mod shard;
pub mod source;
