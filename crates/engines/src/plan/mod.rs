//! Chooses how to go through the switching classes of a connected matrix, for a count, a distribution
//! or a list alike.
//!
//! `methods` is the table of all ways, each with where it applies, its price and how it is built.
//! Most run one of the `kernels`, which have a table of the same form. `planner` holds what is known
//! of the matrix, and takes the cheapest offer. Prices are seconds on one core, and no clock is read.

pub mod engine;
pub mod factor;
mod facts;
mod kernels;
mod methods;
mod orbits;
pub mod planner;
pub mod selection;
pub mod settle;
mod survivors;
