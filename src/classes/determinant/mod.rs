//! The determinants of all classes, at a fraction of a cycle each.

mod circuit;
mod determinants;
mod expansion;
mod fold;
mod frequencies;
mod lanes;
mod order;
mod scaling;
mod terms;
mod zeros;

pub use determinants::Determinants;
pub use frequencies::Frequencies;
pub use lanes::Word;
pub use scaling::{bits, shortened};
pub use terms::Terms;
