//! Every fast path against the reference engine, that against brute force, and work against its price.

mod determinants;
mod engines;
mod forced;
mod frequencies;
mod model;
mod planning;
mod stored;
