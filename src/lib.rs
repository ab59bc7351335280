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
//! | get one signing, or the best | [`find`], [`minimize`], [`maximize`] |
//! | add edges until a signing is invertible | [`solvability`] |
//! | describe one signed matrix | [`inspect`] |
//! | compare signed graphs up to switching and renumbering | [`canonical()`], [`signed_graph6`] |
//! | ask of the signed Laplacian | [`Matrix::laplacian`] |
//! | build a large Ramanujan graph, or the lift of a signing | [`lift()`], [`two_lift`] |
//!
//! The work runs on the current rayon thread pool, and no result depends on its size.

#[doc(hidden)]
pub mod binding;
#[doc(hidden)]
pub mod cli;
mod experiment;
mod report;
#[cfg(test)]
#[path = "../crates/proofs/src/testing.rs"]
mod testing;

#[doc(inline)]
pub use signings_engines::api::*;
use signings_engines::{count, enumerate, sample, solve};
#[doc(inline)]
pub use signings_formats::api::*;
use signings_formats::{family, format};
use signings_proofs::{algebra, error, graph, prove, random, simd, stop};
use signings_requests::{files, pool, request, words};
