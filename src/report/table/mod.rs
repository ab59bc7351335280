//! What to tabulate: the summary and the exact counts of each property, and the worst graphs.

pub mod extremes;
pub mod listing;
pub mod summary;
