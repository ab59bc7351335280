//! The ways to go through all switching classes of a connected matrix. Each knows its own price, and
//! `plan` chooses among them.

pub mod augment;
pub mod determinant;
pub mod distances;
pub mod dyadic;
pub mod each;
pub mod edge_counts;
pub mod endless;
mod frequencies;
pub mod judge;
pub mod kernel;
pub mod polynomials;
mod ranker;
pub mod reference;
pub mod schur;
pub mod starts;
pub mod subject;
pub mod trial;
pub mod twins;
pub mod units;
mod words;
