//! Proved verdicts on signed matrices: the one layer under every verb.
//!
//! A [`Question`] posed of a matrix becomes a [`Criterion`]. Each verdict then climbs a ladder, and
//! stops at the first rung that decides:
//! 1. structure and magnitudes, often for all signings at once (`magnitudes`, `parity`);
//! 2. exact rescaling (`scaling`);
//! 3. floating point with a bound on its error (`checker`, `gauge`, `shifted`);
//! 4. elimination modulo primes (`singular`, `rank`);
//! 5. exact elimination (`shifted` if sparse, and `plain`, which all others are tested against).
//!
//! [`holds`] climbs it for one signed matrix, and a [`Certifier`] for many signings of one matrix.

mod bins;
mod bound;
mod certifier;
mod checker;
pub mod cost;
mod cover;
mod criterion;
mod definite;
mod enclosure;
mod estimator;
mod expression;
mod gauge;
mod group;
mod krylov;
mod ladder;
pub mod magnitudes;
mod matching_root;
mod parity;
pub mod plain;
pub mod polynomial;
mod quantity;
mod question;
mod rank;
mod root_bound;
mod rounded;
mod routes;
mod scaling;
mod shifted;
mod sides;
mod singular;
#[cfg(test)]
mod tests;
mod threshold;

pub use bins::{BinCertifier, Bins, Block};
pub use bound::Bound;
pub use certifier::Certifier;
pub use checker::{Lanczos, Verdicts};
pub use criterion::{Criterion, Query};
pub use enclosure::Enclosure;
pub use enclosure::enclose;
pub use estimator::Estimator;
pub use gauge::Gauge;
pub use group::{Group, signing};
pub use ladder::{holds, inertia, settled};
pub use quantity::{Quantity, Statistic, Value};
pub use question::ramanujan_bound;
pub use question::{Property, Question};
pub use rank::{determinant, rank};
pub use rounded::Rounded;
pub use scaling::rescaled;
pub use shifted::{compare, value};
pub use sides::Sides;
pub use threshold::Threshold;
