//! Lanczos's iteration on a sparse symmetric matrix. Nothing here is a proof.

pub mod recurrence;
pub mod ritz;
