//! Cholesky's factorisation of a sparse symmetric matrix, in the order of `graph::order::fill`.
//!
//! `single` is the plain version: one matrix, in any kind of number, with the same bits on every CPU.
//! `lanes` factors four or eight signings at once in the layout of `panels`. It stays beside the
//! first because sampling spends its time there, and is about ten times as fast for each signing.
//! `small` is its form for a factor of a few thousand entries, with 32 signings at once.
//! `fronts` takes over where the factors of several signings no longer fit the cache.

pub mod fronts;
pub mod lanes;
pub mod panels;
pub mod single;
pub mod small;
