//! Lists the signings of a matrix: all of them, or one from each class.
//!
//! Each component is listed by itself, and `product` joins the lists. Up to switching, a component's
//! classes are counted through, or come from the engines of a count where a property is asked
//! (`switching`). Up to isomorphism (`isomorphism`), a small group filters that list (`sieve`), and
//! under a large one the classes are built a vertex at a time (`growth`).

mod growth;
mod isomorphism;
mod listing;
mod product;
mod sieve;
mod stream;
mod switching;
#[cfg(test)]
mod tests;

pub use listing::{Class, Listing, UpTo, Wanted, enumerate};
