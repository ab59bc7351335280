//! Every fast path against the reference engine, that against brute force, and work against its price.

mod determinants;
mod engines;
mod forced;
mod frequencies;
mod model;
mod planning;
mod stored;

use num_bigint::BigUint;

use super::Outcome;

fn counts_of(outcome: Outcome) -> Vec<BigUint> {
    match outcome {
        Outcome::Count(count) => vec![count.count],
        Outcome::Frequencies(rows) => rows
            .into_rows()
            .into_iter()
            .map(|(_, count)| count)
            .collect(),
    }
}
