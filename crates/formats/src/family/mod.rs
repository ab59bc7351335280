//! Named and random families of graphs, and sweeps over their parameters.
//!
//! A [`Sweep`] is a family's name with values, lists or ranges for its keys; each of its points is
//! a [`Family`], checked against the catalogue before anything is generated.

mod biregular;
mod catalogue;
mod draw;
mod erdos_renyi;
mod keys;
mod named;
mod partition;
mod point;
mod recipe;
mod regular;
mod spec;
mod sweep;
#[cfg(test)]
mod tests;
mod value;

pub use point::Family;
pub use sweep::Sweep;
pub use value::Value;
