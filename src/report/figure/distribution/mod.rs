//! The figures and tables of distributions. `all` finds them in a run, and `single` describes one.
//! `numbers`, `bins` and `frequent` each turn one kind of value into the bars of a `chart`.

mod all;
mod bins;
mod chart;
mod frequent;
mod numbers;
mod single;

pub use all::Distributions;
pub use single::Distribution;
