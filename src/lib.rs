//! Counts, samples and finds signings of graphs and symmetric matrices, with every verdict proved.
//!
//! A *signing* of a symmetric [`Matrix`] negates some of its entries and keeps it symmetric. A
//! [`Question`] asks whether the signed matrix has a [`Property`], such as being invertible or
//! having its eigenvalues within the Ramanujan bound.
//!
//! ```
//! use signings::{Answer, Design, Effort, Matrix, Property, Question};
//!
//! let square = Matrix::from_edges(4, [(0, 1), (1, 2), (2, 3), (3, 0)])?;
//! let invertible = Question::new(Property::Invertible)?;
//!
//! let exact = signings::count(&square, &invertible)?;
//! assert_eq!((exact.count, exact.total), (8u32.into(), 16u32.into()));
//!
//! let estimate = signings::sample(&square, &invertible, &Design::new(10_000))?;
//! assert!(estimate.low < 0.5 && 0.5 < estimate.high);
//!
//! let finding = signings::find(&square, &invertible, &Effort::default())?;
//! assert_eq!(finding.answer, Answer::Yes);
//! # Ok::<(), signings::Error>(())
//! ```
//!
//! | to | use |
//! |---|---|
//! | build, read or generate a matrix | [`Matrix`], [`open`], [`Family`] |
//! | count all signings exactly | [`count()`], [`distribution`] |
//! | list the classes of signings, with their spectra | [`enumerate()`], [`spectrum`] |
//! | tabulate spectra or extreme eigenvalues | [`frequencies`], [`sample_frequencies`] |
//! | estimate a fraction, with an interval | [`sample()`] |
//! | get one signing, or the best | [`find`], [`minimize`] |
//! | add edges until a signing is invertible | [`solvability`] |
//! | describe one signed matrix | [`inspect`] |
//! | build a large Ramanujan graph | [`lift()`] |
//!
//! The work runs on the current rayon thread pool, and no result depends on its size.

mod algebra;
#[doc(hidden)]
pub mod binding;
mod budget;
mod classes;
#[doc(hidden)]
pub mod cli;
mod count;
mod enumerate;
mod error;
mod experiment;
mod family;
mod files;
mod format;
mod graph;
mod integer;
mod lift;
mod pool;
mod prove;
mod random;
mod report;
mod sample;
mod simd;
mod solve;
mod stop;
#[cfg(test)]
mod testing;
mod words;

pub use algebra::bareiss::Inertia;
pub use algebra::spectrum::{Eigenvalue, Spectrum, spectrum};
pub use count::{Count, Histogram, count, distribution, frequencies};
pub use enumerate::{Class, Listing, UpTo, Wanted, enumerate};
pub use error::{Error, ErrorKind, Result};
pub use family::Family;
pub use format::{
    DecimalMark, Delimiter, Format, Labels, ReadOptions, Reading, Record, Warning, open,
};
pub use graph::{DeficientSet, Diagonal, Matrix};
pub use lift::lift;
pub use num_bigint::{BigInt, BigUint};
pub use num_rational::{BigRational, Ratio};
pub use prove::{Bound, Enclosure, Property, Quantity, Question, Statistic, Value};
pub use sample::{Design, Estimate, sample, sample_frequencies};
pub use solve::{
    Answer, Effort, Finding, Inspection, Minimum, Objective, Proof, Solvability, find, inspect,
    minimize, recover_partition, solvability,
};
