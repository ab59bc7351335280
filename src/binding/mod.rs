//! What the Python binding needs beyond the public API. It may change in any release.
//!
//! `call` runs work so that it can be watched and stopped. The other files put the crate's own
//! pieces together as the commands do, with values in place of text.

pub mod asking;
pub mod call;
pub mod graphs;
pub mod runs;
pub mod stream;

pub use crate::cli::main_with;
