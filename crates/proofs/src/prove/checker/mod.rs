//! The only code that can make a verdict on a block of signings.
//!
//! A heuristic chooses what to try, and proposes vectors. It never names what they prove: the
//! checker holds the question as it was asked, with its sides and its threshold.
//! - "Fails" needs a vector that passes `rayleigh`.
//! - "Holds" needs a factorisation that runs through on every side, which `docket` runs itself.
//! - Exact arithmetic decides the rest, in `ties`.

mod docket;
mod lanes;
mod rayleigh;
mod ties;
mod verdicts;

pub use docket::{Checker, Docket, Precision, Side};
pub use rayleigh::{Missed, Rayleigh, Vectors};
pub use verdicts::Verdicts;
