//! The determinants of all classes, at a fraction of a cycle each.

mod circuit;
mod expansion;
mod fold;
mod kernel;

mod order;

mod terms;
mod zeros;

pub use kernel::DeterminantKernel;

pub use terms::Terms;
