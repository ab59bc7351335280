//! The determinants of all classes, at a fraction of a cycle each.

mod circuit;
mod determinants;
mod expansion;
mod fold;
mod lanes;
mod order;
mod scaling;
mod zeros;

pub use determinants::Determinants;
pub use scaling::{bits, shortened};
