//! The spectrum of a matrix: its exact characteristic polynomial, and its roots to proved digits.
//!
//! Floating point only guesses the digits, and the polynomial proves them by changing sign across
//! each guess. `words` does that for small matrices with simple roots, and `exact` for all.

mod eigenvalue;
mod exact;
mod words;

pub use eigenvalue::{Eigenvalue, Spectrum};
pub use exact::steps;

use super::berkowitz::Berkowitz;
use crate::graph::Matrix;

/// The characteristic polynomial, eigenvalues and inertia of `matrix`, as it is signed.
///
/// The time grows with about the fourth power of the order of the largest component.
///
/// ```
/// # use signings_proofs::api as signings;
/// let path = signings::Matrix::from_edges(3, [(0, 1), (1, 2)])?;
/// let spectrum = signings::spectrum(&path);
/// let eigenvalues: Vec<String> = spectrum.eigenvalues.iter().map(|x| x.to_string()).collect();
/// assert_eq!(eigenvalues, ["1.414213562", "0", "-1.414213562"]);
/// # Ok::<(), signings::Error>(())
/// ```
pub fn spectrum(matrix: &Matrix) -> Spectrum {
    spectra(std::slice::from_ref(matrix)).swap_remove(0)
}

/// The same for several signings of one matrix, which together take far less time.
pub fn spectra(signed: &[Matrix]) -> Vec<Spectrum> {
    let whole = signed
        .first()
        .filter(|first| *first.denominator() == 1.into());
    let quick = match whole.and_then(Berkowitz::new) {
        Some(berkowitz) => words::spectra(crate::simd::level(), &berkowitz, signed),
        None => vec![None; signed.len()],
    };
    let each = quick.into_iter().zip(signed);
    each.map(|(quick, own)| quick.unwrap_or_else(|| exact::spectrum(own)))
        .collect()
}
