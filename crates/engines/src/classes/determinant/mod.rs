//! The determinants of all classes, at a fraction of a cycle each.

mod circuit;
mod determinants;
mod expansion;
mod fold;

mod order;

mod terms;
mod zeros;

pub use determinants::Determinants;

pub use terms::Terms;
