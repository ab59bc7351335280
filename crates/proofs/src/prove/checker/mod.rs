//! The only code that can make a verdict on a block of signings.
//!
//! A heuristic chooses what to try, and proposes vectors. It never names what they prove: the
//! checker holds the question as it was asked, with its sides and its threshold.
//! - "Fails" needs a vector that passes `rayleigh`.
//! - "Holds" needs a factorisation that runs through on every side, which `docket` runs itself.
//! - Exact arithmetic decides the rest, in `ties`.
//!
//! `lanczos` is the one exception, for rows that say so: its "holds" has a proved chance of error.

mod docket;
mod lanczos;
mod lanes;
mod rayleigh;
mod ties;
mod verdicts;

pub use docket::{Checker, Docket, Precision, Side};
pub use lanczos::Lanczos;
pub use rayleigh::{Missed, Rayleigh, Vectors};
pub use verdicts::Verdicts;
